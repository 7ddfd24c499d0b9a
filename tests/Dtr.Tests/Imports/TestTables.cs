using System.Text;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;

namespace Dtr.Tests.Imports;

/// <summary>A table that has been read to its end.</summary>
internal sealed record ReadTable(string[] Headers, List<Row> Rows, List<string> Warnings)
{
    /// <summary>Each row's cells between bars, with a ? after one that cannot be read.</summary>
    public string[] Lines => [.. Rows.Select(row => string.Join('|', row.Cells.Select((_, i) => CellOf(row, i))))];

    private static string CellOf(Row row, int column) =>
        row.UnreadableCells?.ContainsKey(column) == true ? $"{row[column]}?" : row[column];
}

internal static class TestTables
{
    public static ReadTable ReadTable(string text, string rows = null) =>
        ReadTable(new MemoryStream(Encoding.UTF8.GetBytes(text)), rows);

    public static ReadTable ReadTable(Stream bytes, string rows = null, bool hasHeader = true)
    {
        var warnings = new List<string>();
        using var file = new InputFile("hr", bytes);
        var options = new TableOptions(hasHeader ? IsKnown : null, Encoding: null, Sheet: null, warnings.Add)
        {
            RowsPath = rows,
        };
        var table = Table.Open(file, options);
        return new ReadTable(table.Headers, [.. table.Rows], warnings);
    }

    public static string Refusal(string text, string rows = null) =>
        Assert.Throws<DtrException>(() => ReadTable(text, rows)).Message;

    private static bool IsKnown(string header) => header is "id" or "start" or "end";
}
