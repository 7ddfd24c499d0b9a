using System.IO.Compression;
using System.Security;

namespace Dtr.Tests.Imports;

/// <summary>A workbook written as XML, so that it can hold what a library would not write.</summary>
internal sealed record TestWorkbook(string Rows)
{
    /// <summary>The style of a cell that is shown as a date. Style 2 has <see cref="Format"/>.</summary>
    public const string AsDate = "s='1'";

    public string Format { get; init; } = "General";

    public string Merged { get; init; } = "";

    public string Properties { get; init; } = "";

    public string Strings { get; init; } = "";

    public string Sheets { get; init; } = "<sheet name='Staff' r:id='staff'/>";

    public static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    public MemoryStream Save()
    {
        var merged = Merged.Split(' ').Select(range => $"<mergeCell ref='{range}'/>");
        var parts = new Dictionary<string, string>
        {
            ["xl/workbook.xml"] = $"<workbook xmlns:r='r'>{Properties}<sheets>{Sheets}</sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] = """
                <Relationships>
                  <Relationship Id='staff' Type='worksheet' Target='/xl/staff.xml'/>
                  <Relationship Id='old' Type='worksheet' Target='../xl/old.xml'/>
                </Relationships>
                """,
            ["xl/styles.xml"] = $"""
                <styleSheet>
                  <numFmts><numFmt numFmtId='164' formatCode='{SecurityElement.Escape(Format)}'/></numFmts>
                  <cellXfs><xf/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs>
                </styleSheet>
                """,
            ["xl/sharedStrings.xml"] = $"<sst>{Strings}</sst>",
            ["xl/old.xml"] = $"<worksheet><sheetData><row>{Text("old")}</row></sheetData></worksheet>",
            ["xl/staff.xml"] = $"""
                <worksheet>
                  <sheetData><row>{Text("id")}{Text("start")}{Text("end")}</row>{Rows}</sheetData>
                  <mergeCells>{string.Concat(merged)}</mergeCells>
                </worksheet>
                """,
        };

        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, xml) in parts)
            {
                using var part = new StreamWriter(archive.CreateEntry(name).Open());
                part.Write(xml);
            }
        }

        bytes.Position = 0;
        return bytes;
    }

    public ReadTable Read() => TestTables.ReadTable(Save());
}
