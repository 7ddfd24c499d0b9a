using System.Globalization;
using System.IO.Compression;
using Dtr.Core.Formats;
using Dtr.Intake.Files;
using ExcelDataReader;

namespace Dtr.Intake.Tables;

/// <summary>One sheet of an Excel workbook, with each cell as the text that a CSV would have.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 1L << 30;

    // Excel keeps 15 digits, so a longer number is no id.
    private const double ExactNumberLimit = 1e15;

    private static ReadOnlySpan<byte> ErrorCellType => " t=\"e\""u8;

    private static ReadOnlySpan<byte> TextCellType => " t=\"str\""u8;

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        using var sheet = Guarded(file, () => OpenSheet(file, options));
        for (var number = 1; Guarded(file, sheet.Read); number++)
        {
            var row = new Row(number, Guarded(file, () => CellsOf(sheet)));
            if (!row.IsEmpty)
            {
                yield return row;
            }
        }
    }

    private static IExcelDataReader OpenSheet(InputFile file, TableOptions options)
    {
        var reader = ExcelReaderFactory.CreateOpenXmlReader(WithErrorsAsText(file));
        var passed = new List<string>();
        while (!IsWanted(reader, options.Sheet))
        {
            passed.Add(Text.Quote(reader.Name));
            if (!reader.NextResult())
            {
                var wanted = options.Sheet is null ? "visible sheet with cells" : $"sheet {Text.Quote(options.Sheet)}";
                throw new DtrException(
                    $"{file.Name} has no {wanted}. Give --sheet one of {string.Join(", ", passed)}."
                );
            }
        }

        var hasLaterSheets = reader.ResultsCount > passed.Count + 1;
        if (options.Sheet is null && hasLaterSheets)
        {
            options.Warn(
                $"{file.Name} has {reader.ResultsCount} sheets, and only {Text.Quote(reader.Name)} is read. "
                    + "Choose another with --sheet"
            );
        }

        return reader;
    }

    private static bool IsWanted(IExcelDataReader sheet, string? name) =>
        name is null
            ? sheet.VisibleState == "visible" && sheet.FieldCount > 0
            : name.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase);

    // The library gives a cell like #N/A as empty, and an empty end date withdraws an exit.
    // So such cells are marked as text first.
    private static MemoryStream WithErrorsAsText(InputFile file)
    {
        using var original = new ZipArchive(file.ReadWhole(), ZipArchiveMode.Read);
        if (original.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
        {
            throw new DtrException($"{file.Name} is larger than the limit of 1 GiB when unpacked. Save it as CSV.");
        }

        var bytes = new MemoryStream();
        using (var copy = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var entry in original.Entries)
            {
                CopyEntry(entry, copy);
            }
        }

        bytes.Position = 0;
        return bytes;
    }

    private static void CopyEntry(ZipArchiveEntry entry, ZipArchive copy)
    {
        var content = new byte[entry.Length];
        using var source = entry.Open();
        using var target = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
        source.ReadExactly(content);
        if (entry.FullName.Contains("worksheets/", StringComparison.Ordinal))
        {
            WriteWithErrorsAsText(content, target);
        }
        else
        {
            target.Write(content);
        }
    }

    private static void WriteWithErrorsAsText(ReadOnlySpan<byte> worksheet, Stream target)
    {
        var rest = worksheet;
        for (var error = rest.IndexOf(ErrorCellType); error >= 0; error = rest.IndexOf(ErrorCellType))
        {
            target.Write(rest[..error]);
            target.Write(TextCellType);
            rest = rest[(error + ErrorCellType.Length)..];
        }

        target.Write(rest);
    }

    private static string[] CellsOf(IExcelDataReader sheet) =>
        [.. Enumerable.Range(0, sheet.FieldCount).Select(column => TextOf(sheet, column))];

    private static string TextOf(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            string text => text.Trim(),
            bool flag => flag ? "true" : "false",
            DateTime time => FormatTime(time),
            double number when IsWhole(number) => FormatWhole(number, sheet.GetNumberFormatString(column)),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    private static string FormatTime(DateTime time)
    {
        var format = time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF";
        return time.ToString(format, CultureInfo.InvariantCulture);
    }

    private static bool IsWhole(double number) => double.IsInteger(number) && Math.Abs(number) < ExactNumberLimit;

    // A format like 000000 shows an id's leading zeros, so they are kept.
    private static string FormatWhole(double number, string? cellFormat)
    {
        var padsWithZeros = !string.IsNullOrEmpty(cellFormat) && cellFormat.Trim('0') is "";
        return number.ToString(padsWithZeros ? cellFormat : "0", CultureInfo.InvariantCulture);
    }

    // The library reports damage with many kinds of exception.
    private static T Guarded<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not DtrException)
        {
            throw new DtrException(
                $"{file.Name} is not a workbook that can be read: it is damaged, locked with a password, "
                    + "or of another kind, such as xls. Save it again as xlsx or CSV.",
                fault
            );
        }
    }
}
