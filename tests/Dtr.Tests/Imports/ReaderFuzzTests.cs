using System.Text;
using CsCheck;
using Dtr.Core.Imports;
using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Intake.Tables;
using Dtr.Settings;
using Dtr.Tests.Support;
using static Dtr.Tests.Imports.TestTables;

namespace Dtr.Tests.Imports;

/// <summary>
/// Each reader is given good input with pieces cut out and put in, and must give a result or a message.
/// </summary>
public class ReaderFuzzTests
{
    private const string JsonPieces = """{ } [ ] , : " \ \ud800 \u0000 null 1e999 - /* // "id": "a.b": {} [] é""";

    private static readonly string[] Blanks = ["", " ", "\n", "\r", "\t", "\0", "\ufeff", "\u202e"];

    [Fact]
    public void Delimited_text() =>
        Damaged("Staff\nid,start,note\nE1,2025-01-06,\"a, \"\"b\"\"\nc\"\n=\"02\",,x\n", "\" \"\" , ; | =\" id é < [{")
            .Holds(text => Survives(() => ReadTable(text)), count: 3000);

    [Fact]
    public void Any_bytes() =>
        Gen.Select(
                Gen.OneOfConst<byte[]>([], [0xff, 0xfe], [0xff, 0xfe, 0, 0], [.. "PK\u0003\u0004"u8]),
                Gen.Byte.Array
            )
            .Select((mark, bytes) => mark.Concat(bytes).ToArray())
            .Holds(bytes => Survives(() => ReadTable(new MemoryStream(bytes))));

    [Theory]
    [InlineData("2025-03-01T09:30:00.1234567+01:00")]
    [InlineData("Saturday, March 1st, 2025 5:30:00 PM")]
    [InlineData("31/12/9999 23:59")]
    [InlineData("0001-01-01-07:00")]
    [InlineData("/Date(-62135596800000+0100)/")]
    [InlineData("45717.999999999999")]
    [InlineData("2958465.999999999999")]
    public void A_date(string date) =>
        Damaged(date, "0 1 9 00 13 60 9999 99999999999 - + / . , : T Z Feb pm ٣ ſ")
            .Holds(text => Assert.All(Enum.GetValues<DateOrder>(), order => Dates.Read(text, order)));

    [Fact]
    public void Json_records()
    {
        const string Record = """
            {"subject":"E1","factId":"a","eventId":"b","operation":"HIRE","effectiveAt":"2025-01-06T00:00:00Z",
             "modifiedAt":"/Date(0)/","sequence":1,"attributes":{"a":"\u00e9","b":null},"x":[1]}
            """;
        Damaged($"[{Record},\n{Record}]", JsonPieces).Holds(text => Survives(() => ReadRecords(text)));
    }

    [Fact]
    public void Json_rows()
    {
        const string Json = """{"d":{"count":2,"rows":[{"id":"E1","a":{"b":[1,{"c":null}]}},{"id":2,"a":"\n"}]}}""";
        Damaged(Json, JsonPieces)
            .Holds(
                text =>
                {
                    Survives(() => ReadTable(text, "d.rows"));
                    Survives(() => ReadTable(text));
                },
                count: 2000
            );
    }

    [Fact]
    public void A_sheet_and_its_formats()
    {
        const string Rows = """
            <row r='2'><c r='A2' s='2'><v>123</v></c><c s='1'><f t='array' ref='B2:B3'/><v>45663</v></c></row>
            <row r='3'><c t='s' s='2'><v>0</v></c><c r='C3' t='b'><v>1</v></c></row>
            """;
        var rows = Damaged(Rows, "- 9 99999999999 e308 NaN Z XFD <c/> <row/>", mostEdits: 2);
        var formats = Damaged("\"E\"000;@", "0 # ? @ ; \" \\ [ ] [h] [<1] [$ _ * d General");
        Gen.Select(rows, formats, Damaged("A2:B3", "A Z 0 9 : $ -"))
            .Select(
                (xml, format, merged) =>
                    new TestWorkbook(xml)
                    {
                        Format = format.Replace("\0", ""),
                        Merged = merged,
                        Strings = "<si><t>a</t></si>",
                    }
            )
            .Holds(book => Survives(() => book.Read()));
    }

    [Fact]
    public void A_workbook_s_bytes()
    {
        var whole = new TestWorkbook($"<row>{TestWorkbook.Text("E1")}</row>").Save().ToArray();
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte)
            .Select((at, value) => whole.Select((old, index) => index == at ? value : old).ToArray())
            .Holds(bytes => Survives(() => ReadTable(new MemoryStream(bytes))));
    }

    [Fact]
    public void Hocon_text()
    {
        const string Text = "a = [x, \"y\\n\"] # c\nb { c = ${a}, d.e: 1 }\na = ${a} [z]\nf = ${b} { g += 2 }\n";
        Damaged(Text, "{ } [ ] , = : . \" \"\"\" \\ \\u ${ ${? ${a} ${b} ${f.g} += a b null // # include")
            .Holds(
                text =>
                    Assert.All(Enum.GetValues<RepeatedKeys>(), repeated =>
                        Survives(() => ReadEveryKey(Section.Root(Hocon.Parse("f", text, repeated))))
                    ),
                count: 3000
            );
    }

    private static void ReadEveryKey(Section section)
    {
        foreach (var key in section.Keys)
        {
            Survives(() => section.Optional(key));
            Survives(() => section.List(key));
            Survives(() => ReadEveryKey(section.Child(key)));
        }
    }

    private static List<ReadRecord> ReadRecords(string text)
    {
        using var file = new InputFile("in.json", new MemoryStream(Encoding.UTF8.GetBytes(text)));
        return [.. RecordFile.Read(file, new ReadOptions(Zone: null, Encoding: null, Warn: _ => { }))];
    }

    private static void Survives(Action read)
    {
        if (Record.Exception(read) is { } fault and not DtrException)
        {
            Assert.Fail(fault.ToString());
        }
    }

    /// <param name="pieces">What may be put in, between spaces.</param>
    private static Gen<string> Damaged(string text, string pieces, int mostEdits = 4)
    {
        var piece = Gen.OneOfConst([.. Blanks, .. pieces.Split(' ')]);
        var edit = Gen.Select(Gen.Int[0, text.Length], Gen.Int[0, 3], piece, (at, cut, put) => new Edit(at, cut, put));
        return edit.Array[0, mostEdits].Select(edits => edits.Aggregate(text, (edited, next) => next.Apply(edited)));
    }

    private sealed record Edit(int At, int Cut, string Put)
    {
        public string Apply(string text) =>
            text[..Math.Min(At, text.Length)] + Put + text[Math.Min(At + Cut, text.Length)..];
    }
}
