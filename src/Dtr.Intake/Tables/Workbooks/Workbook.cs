using System.Xml;
using Dtr.Core.Formats;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables.Workbooks;

/// <summary>
/// One sheet of an Excel workbook, with each cell as the text that a CSV would have. It is read here and not by a
/// library because an empty end date withdraws an exit, so a cell that cannot be read must never pass for an empty one.
/// </summary>
internal static class Workbook
{
    /// <summary>The rows that are not empty. All have the same number of cells.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        using var rows = Read(file, options).GetEnumerator();
        while (MoveNext(rows, file.Name))
        {
            yield return rows.Current;
        }
    }

    private static IEnumerable<Row> Read(InputFile file, TableOptions options)
    {
        using var package = new Package(file.Name, file.ReadWhole());
        var book = Book.Read(package);
        var values = new CellValues(book, SharedStrings.Read(package, book), NumberFormats.Read(package, book));
        var layout = options.Sheet is { } name
            ? SheetLayout.Read(package, Named(book, name, file.Name), values)
            : FirstWithCells(package, book, values, options.Warn);

        using var part = package.Open(layout.Sheet.Part);
        var rows = new SheetRows(file.Name, layout, values, options);
        foreach (var row in rows.Of(new SheetReader(part).Cells()))
        {
            yield return row;
        }
    }

    private static Sheet Named(Book book, string name, string file) =>
        book.Sheets.Find(sheet => name.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase))
        ?? throw NoSheet(file, book, $"sheet {Text.Quote(name)}");

    private static SheetLayout FirstWithCells(Package package, Book book, CellValues values, Action<string> warn)
    {
        var layout = book.Sheets.Where(sheet => sheet.IsVisible)
            .DistinctBy(sheet => sheet.Part, StringComparer.OrdinalIgnoreCase)
            .Select(sheet => SheetLayout.Read(package, sheet, values))
            .FirstOrDefault(layout => layout.RowCount > 0)
            ?? throw NoSheet(package.File, book, "visible sheet with cells");

        if (book.Sheets[^1] != layout.Sheet || book.Sheets.Exists(sheet => !sheet.IsVisible))
        {
            warn(
                $"{package.File} has {book.Sheets.Count} sheets, and only {Text.Quote(layout.Sheet.Name)} is read. "
                    + "Choose another with --sheet"
            );
        }

        return layout;
    }

    private static DtrException NoSheet(string file, Book book, string wanted)
    {
        var names = string.Join(", ", book.Sheets.Select(sheet => Text.Quote(sheet.Name)));
        return new DtrException($"{file} has no {wanted}. Give --sheet one of {names}.");
    }

    private static bool MoveNext(IEnumerator<Row> rows, string file)
    {
        try
        {
            return rows.MoveNext();
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw new DtrException(
                $"{file} is not a workbook that can be read: it is damaged, locked with a password, "
                    + "or of another kind, such as xls. Save it again as xlsx or CSV.",
                fault
            );
        }
    }

    // A zip archive whose offsets are wrong fails where it is sought in.
    private static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or XmlException or IOException or NotSupportedException or ArgumentException;
}
