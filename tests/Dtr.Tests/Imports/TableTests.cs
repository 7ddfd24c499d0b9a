using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using Dtr.Core.Imports;
using Dtr.Intake.Tables;

namespace Dtr.Tests.Imports;

public class TableTests
{
    public const string Records =
        "subject,factId,eventId,operation,effectiveAt,modifiedAt,department\n"
        + "007,hire,e1,HIRE,3/1/2025,2025-01-01T00:00:00Z,Sales\n"
        + "007,move,e2,UPDATE,13/1/2025 9:30 PM,2025-01-01,\n";

    private const string Clean =
        "Employee ID,Department,Hire Date,End Date\n007,Café,2020-01-06,2026-03-01\n008,Sales,2021-05-03,\n";

    public static TheoryData<string, byte[]> Savings =>
        new()
        {
            { "semicolons", Utf8(Clean.Replace(',', ';')) },
            {
                "tabs in UTF-16",
                [
                    .. Encoding.Unicode.Preamble,
                    .. Encoding.Unicode.GetBytes(Clean.Replace(',', '\t').ReplaceLineEndings("\r\n")),
                ]
            },
            { "pipes", Utf8(Clean.Replace(",", " | ")) },
            { "a code page", Encoding.Latin1.GetBytes(Clean) },
            { "a mark and old Mac lines", Utf8("\ufeff" + Clean.Replace('\n', '\r')) },
            {
                "titles and gaps",
                Utf8(
                    "sep=,\n\"Headcount; all sites\",,,\nStart Date,2025-03-01,End Date,2025-03-31\n\n"
                        + Clean.Replace("\n", "\n,,,\n")
                )
            },
            {
                "quotes and case",
                Utf8(
                    "\"EMPLOYEE_ID\",\"department\",\"Hire\nDate\",\"end date\"\n"
                        + "=\"007\", \"Café\" ,2020-01-06,2026-03-01\n"
                        + "\"008\",Sales,2021-05-03,NULL"
                )
            },
            { "a delimiter after each row", Utf8(Clean.Replace("01\n", "01,\n").Replace("03,\n", "03,,\n")) },
            { "two files joined", Utf8(Clean.Replace("008", "Employee ID,Department,Hire Date,End Date\n008")) },
            { "a workbook", Workbook() },
        };

    public static byte[] Workbook(XLCellValue? end = null)
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet("People");
        XLCellValue[][] rows =
        [
            ["Headcount"],
            [],
            ["Employee ID", "Department", "Hire Date", "End Date"],
            [7, "Café", new DateTime(2020, 1, 6), end ?? 46082],
            ["008", "Sales", "May 3, 2021"],
        ];
        foreach (var (row, cells) in rows.Index())
        {
            foreach (var (column, value) in cells.Index())
            {
                sheet.Cell(row + 1, column + 1).Value = value;
            }
        }

        sheet.Cell(4, 1).Style.NumberFormat.Format = "000";
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return bytes.ToArray();
    }

    [Theory]
    [MemberData(nameof(Savings), DisableDiscoveryEnumeration = true)]
    public void A_file_as_people_save_it_imports_as_the_clean_one(string how, byte[] bytes) =>
        Assert.True(new Ledger().Import(Clean).Records.SequenceEqual(new Ledger().Import(bytes).Records), how);

    [Theory]
    [InlineData(
        "2025-03-01",
        "3/1/2025",
        "03.01.2025",
        "3-1-2025",
        "20250301",
        "1-Mar-25",
        "01-MAR-2025",
        "March 1, 2025",
        "1 March 2025",
        "2025/3/1",
        "3/1/25 12:00:00 AM"
    )]
    [InlineData(
        "2025-03-01",
        "2025-03-01-07:00",
        "2025-03-01+11:00",
        "/Date(1740787200000)/",
        "45717",
        "45717.0",
        "2025-03-01 00:00:00.000",
        "2025-03-01T00:00:00-07:00",
        "Saturday, March 1, 2025"
    )]
    [InlineData(
        "2025-03-01",
        "01MAR2025",
        "1mar25",
        "01MAR2025:00:00:00",
        "03012025",
        "03-01-25",
        "20250301000000",
        "20250301T000000Z",
        "01-MAR-25 12.00.00.000000000 AM",
        "01-MAR-25 12.00.00.000000 AM +01:00",
        "2025年3月1日"
    )]
    [InlineData("", "1/0/1900", "00/01/1900", "1900-01-00", "0-Jan-00", "1/0/00 0:00", "12319999", "31DEC9999")]
    [InlineData(
        "",
        "9999-12-31",
        "4712-12-31",
        "31-DEC-4712",
        "12/31/9999",
        "0000-00-00",
        "NULL",
        "2958465",
        "/Date(253402214400000)/",
        "1900-01-01"
    )]
    public void Dates_are_read_as_systems_write_them(string day, params string[] spellings) =>
        Assert.All(spellings, text =>
        {
            var cell = Dates.Read(text, DateOrder.Mdy);
            Assert.Equal(day is "" ? DateCellKind.Blank : DateCellKind.Date, cell.Kind);
            Assert.Equal(day is "" ? null : DateTime.Parse(day), cell.Moment?.Local);
        });

    [Theory]
    [InlineData(
        "2025",
        "25-03-01",
        "2/30/2025",
        "0225-03-01",
        "3/1/202",
        "2025-03-0",
        "soon",
        "1 Smarch 2025",
        "3/1/2025 25:00",
        "March 2025",
        "20110230",
        "13012025",
        "3012025"
    )]
    public void What_is_not_a_date_is_not_taken_for_one(params string[] texts) =>
        Assert.All(texts, text =>
            Assert.True(Dates.Read(text, DateOrder.Mdy).Kind is DateCellKind.Invalid or DateCellKind.TooEarly)
        );

    [Fact]
    public void One_value_in_any_date_column_settles_the_order_for_all()
    {
        var ledger = new Ledger();
        ledger.Roster("2025-03-10", "1,S,01.03.2025,", "2,S,02.03.2025,31.12.2025");
        Assert.Equal("2025-03-01..", ledger.Access("1"));
    }

    [Fact]
    public void A_workbook_s_error_cell_is_not_an_empty_end_date()
    {
        var ledger = new Ledger();
        ledger.Import(Workbook(XLError.NoValueAvailable));
        Assert.Contains("row 4, End Date: \"#N/A\" is a formula's error", Assert.Single(ledger.Rejections));
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_is_refused_unread()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            using var entry = archive.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var mebibyte = new byte[1024 * 1024];
            for (var written = 0; written < 1025; written++)
            {
                entry.Write(mebibyte);
            }
        }

        var refusal = Assert.ThrowsAny<DtrException>(() => new Ledger().Import(bytes.ToArray()));
        Assert.Contains("limit of 1 GiB", refusal.Message);
    }

    [Fact]
    public void Records_can_be_a_table_in_which_an_empty_cell_leaves_its_attribute_alone()
    {
        var records = Read(Records, "in.csv", "Europe/Berlin").ConvertAll(read => read.Record);
        Assert.Equal(
            [Time("2025-01-02T23:00:00Z"), Time("2025-01-13T20:30:00Z")],
            records.Select(record => record.EffectiveAt)
        );
        Assert.Equal(
            [AttributeSet.Of(("department", "Sales")), AttributeSet.Empty],
            records.Select(record => record.Attributes)
        );
        Assert.Contains("use dtr import", Assert.Throws<DtrException>(() => Read(Clean, "in.csv")).Message);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);
}
