using ClosedXML.Excel;
using Dtr.Harness.Processes;
using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Intake.Tables;
using static Dtr.Tests.Imports.TestTables;
using static Dtr.Tests.Imports.TestWorkbook;

namespace Dtr.Tests.Imports;

public class WorkbookTests
{
    [Theory]
    [InlineData("date1904", "E1|2025-01-06|2025-06-30")]
    [InlineData("strict", "E1|2025-01-06|2025-06-30")]
    [InlineData("id-with-prefix-format", "E00123|2025-01-06|2025-06-30")]
    [InlineData("formula-without-value", "E1|2025-01-06|? E2|2025-01-06|")]
    [InlineData(
        "merged-end",
        "E1|2025-01-06|2025-06-30 E2|2025-01-06|2025-06-30 E3|2025-01-06|2025-06-30 E4|2025-01-06|"
    )]
    public void A_workbook_is_read_as_it_is_shown(string name, string rows) =>
        Assert.Equal(
            rows.Split(' '),
            ReadTable(File.OpenRead($"{Shell.Root}/tests/cases/workbooks/{name}.xlsx")).Lines
        );

    [Theory]
    [InlineData("000000", "123", "000123")]
    [InlineData("00", "123", "123")]
    [InlineData("\\E00000;@", "123", "E00123")]
    [InlineData("\"EMP-\"0", "123", "EMP-123")]
    [InlineData("\"E\"General", "123", "E123")]
    [InlineData("\"ID \"0000", "123", "ID 0123")]
    [InlineData("000\\-00\\-0000", "12345678", "012-34-5678")]
    [InlineData("[Red][$-409]00000_)", "123", "00123")]
    [InlineData("[<1000]\"E\"000;\"F\"0000", "123", "123?")]
    [InlineData("[<=9999999]###-####;(###) ###-####", "5551234", "5551234")]
    [InlineData("#,##0", "12345", "12345")]
    [InlineData("\"$\"0", "12345", "12345")]
    [InlineData("0\\ [$€-407]", "12345", "12345")]
    [InlineData("0\" days\"", "30", "30")]
    [InlineData("0%", "0.8", "0.8")]
    [InlineData("0.00", "1", "1")]
    [InlineData("@", "123", "123")]
    [InlineData("General", "123456789012345", "123456789012345")]
    [InlineData("0", "1.23456789012345E+17", "1.23456789012345E+17?")]
    [InlineData("[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "45838", "2025-06-30")]
    [InlineData("yyyy-mm-dd hh:mm", "45838.75", "2025-06-30 18:00:00")]
    [InlineData("d/m/yy", "2958465", "9999-12-31")]
    [InlineData("[h]:mm", "1.5", "1.12:00:00")]
    public void A_code_is_read_as_it_is_shown_and_an_amount_as_its_number(string format, string number, string text)
    {
        var book = new TestWorkbook($"<row><c s='2'><v>{number}</v></c></row>") { Format = format };
        Assert.Equal([$"{text}||"], book.Read().Lines);
    }

    [Theory]
    [InlineData("<c><f>A1</f></c>", "?")]
    [InlineData("<c><f>A1</f><v/></c>", "?")]
    [InlineData("<c t='str'><f t='shared' si='0'/></c>", "?")]
    [InlineData("<c t='str'><f>\"\"</f><v></v></c>", "")]
    [InlineData("<c><f>A1</f><v>0</v></c>", "0")]
    [InlineData("<c t='e'><v>#REF!</v></c>", "#REF!?")]
    [InlineData("<c t='b'><v>1</v></c>", "true")]
    [InlineData("<c t='b'><v>false</v></c>", "false")]
    [InlineData("<c t='s'><v>1</v></c>", "Ann Lee")]
    [InlineData("<c t='s' s='2'><v>1</v></c>", "X-Ann Lee")]
    [InlineData("<c t='inlineStr'><is><t>a_x000D_b</t></is></c>", "a\rb")]
    public void A_cell_gives_its_value_or_is_unreadable(string cell, string text)
    {
        var book = new TestWorkbook($"<row>{Text("E1")}{cell}</row>")
        {
            Format = "\"X-\"@",
            Strings = "<si/><si><r><t>Ann</t></r><r><t> </t></r><r><t>Lee</t></r><rPh><t>an</t></rPh></si>",
        };
        Assert.Equal([$"E1|{text}|"], book.Read().Lines);
    }

    [Fact]
    public void A_zero_that_stands_in_for_a_result_is_no_value_and_nor_is_the_rest_of_its_range()
    {
        var rows = $"""
            <row>{Text("E1")}<c {AsDate}><f t='array' ref='B2:B3'>X</f><v>0</v></c></row>
            <row>{Text("E2")}</row>
            <row>{Text("E3")}</row>
            """;
        var book = new TestWorkbook(rows) { Properties = "<calcPr fullCalcOnLoad='1'/>" };
        Assert.Equal(["E1|?|", "E2|?|", "E3||"], book.Read().Lines);
    }

    [Fact]
    public void A_merged_cell_counts_for_the_rows_below_it_and_hides_the_columns_beside_it()
    {
        var rows = $"""
            <row>{Text("E1")}{Text("a")}</row>
            <row><c/>{Text("b")}</row>
            <row>{Text("E2")}{Text("c")}</row>
            <row>{Text("E3")}<c/>{Text("d")}</row>
            <row>{Text("E4")}<c/>{Text("hidden")}</row>
            <row><c/></row>
            """;
        var book = new TestWorkbook(rows) { Merged = "A2:A3 B4:C4 C5:C7" };
        Assert.Equal(["E1|a|", "E1|b|", "E2|c|?", "E3||d", "E4||hidden?"], book.Read().Lines);
    }

    [Fact]
    public void A_bare_number_is_not_taken_for_a_day_from_1900_where_days_count_from_1904()
    {
        var rows = $"""
            <row><c><v>44201</v></c><c {AsDate}><v>44201</v></c></row>
            <row><c><v>44202</v></c><c><v>44201</v></c></row>
            """;
        var table = new TestWorkbook(rows) { Properties = "<workbookPr date1904='1'/>" }.Read();

        Assert.Equal(["44201|2025-01-06|", "44202|44201?|"], table.Lines);
        Assert.Contains("counts days from 1904", Assert.Single(table.Warnings));
    }

    [Fact]
    public async Task An_import_rejects_a_whole_column_of_bare_days_where_days_count_from_1904()
    {
        var rows = $"""
            <row><c><v>44201</v></c><c {AsDate}><v>44201</v></c></row>
            <row><c><v>44202</v></c><c {AsDate}><v>44201</v></c><c><v>46000</v></c></row>
            """;
        using var book = new TestWorkbook(rows) { Properties = "<workbookPr date1904='1'/>" }.Save();
        var store = new MemoryStore();
        var import = await store.ImportAsync(book.ToArray(), "--time-zone UTC --end-date last-day");

        Assert.Contains("row 3, end: \"46000\" is a bare number", import.Output);
        Assert.Equal("44201", store.ActiveAt("2025-07-01"));
    }

    [Fact]
    public void A_hidden_sheet_is_passed_over_with_a_warning()
    {
        var sheets = "<sheet name='Old' state='hidden' r:id='old'/><sheet name='Staff' r:id='staff'/>";
        var table = new TestWorkbook($"<row>{Text("E1")}</row>") { Sheets = sheets }.Read();

        Assert.Equal(["E1||"], table.Lines);
        Assert.Contains("only \"Staff\" is read", Assert.Single(table.Warnings));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_stray_cell_in_the_last_column_adds_one_column(bool hasHeader)
    {
        var book = new TestWorkbook($"<row>{Text("E1")}<c r='XFD2'><v>1</v></c></row>");
        Assert.Equal("E1|||1", ReadTable(book.Save(), hasHeader: hasHeader).Lines[^1]);
    }

    [Fact]
    public void A_small_file_cannot_unpack_to_a_huge_cell_or_a_huge_table()
    {
        var longCell = $"<row>{Text(new string('x', 2 * TableLimits.RowLength))}</row>";
        var wideRow = $"<row>{Repeat("<c><v>1</v></c>", TableLimits.Columns)}</row>";
        var manyCells = wideRow + Repeat("<row><c><v>1</v></c></row>", 4000);

        Assert.Contains("limit of 4 MiB", Assert.Throws<DtrException>(new TestWorkbook(longCell).Read).Message);
        Assert.Contains("50,000,000 cells", Assert.Throws<DtrException>(new TestWorkbook(manyCells).Read).Message);

        static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
    }

    [Fact]
    public void A_record_with_a_cell_that_cannot_be_read_is_rejected()
    {
        using var book = new XLWorkbook();
        var sheet = book.AddWorksheet();
        string[][] rows =
        [
            ["subject", "factId", "eventId", "operation", "effectiveAt", "modifiedAt", "department"],
            ["E1", "hire", "a", "HIRE", "2025-01-06T00:00:00Z", "2025-01-06T00:00:00Z"],
        ];
        sheet.Cell(1, 1).InsertData(rows);
        sheet.Cell(2, 7).Value = XLError.NoValueAvailable;
        var bytes = new MemoryStream();
        book.SaveAs(bytes);
        bytes.Position = 0;
        using var file = new InputFile("in.xlsx", bytes);

        var read = Assert.Single(RecordFile.Read(file, new ReadOptions(Zone: null, Encoding: null, Warn: _ => { })));

        Assert.StartsWith("department: \"#N/A\" is a formula's error", $"{read.Problem}");
    }
}
