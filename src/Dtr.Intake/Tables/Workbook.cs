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

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(InputFile file, TableOptions options)
    {
        using var sheet = Guarded(file, () => OpenSheet(file, options));
        for (var number = 1; Guarded(file, () => sheet.Read() ? Cells(sheet) : null) is { } cells; number++)
        {
            if (new Row(number, cells) is { IsEmpty: false } row)
            {
                yield return row;
            }
        }
    }

    private static IExcelDataReader OpenSheet(InputFile file, TableOptions options)
    {
        var reader = ExcelReaderFactory.CreateOpenXmlReader(WithErrorsAsText(file));
        var passed = new List<string>();
        while (
            options.Sheet is null
                ? reader.VisibleState != "visible" || reader.FieldCount == 0
                : !options.Sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase)
        )
        {
            passed.Add(Text.Quote(reader.Name));
            if (!reader.NextResult())
            {
                throw new DtrException(
                    $"{file.Name} has no {(options.Sheet is null ? "visible sheet with cells" : $"sheet {Text.Quote(options.Sheet)}")}. Give --sheet one of {string.Join(", ", passed)}."
                );
            }
        }

        if (options.Sheet is null && reader.ResultsCount > passed.Count + 1)
        {
            options.Warn(
                $"{file.Name} has {reader.ResultsCount} sheets, and only {Text.Quote(reader.Name)} is read. Choose another with --sheet"
            );
        }

        return reader;
    }

    // The library gives a cell like #N/A as empty, and an empty end date withdraws an exit. So such cells are marked as text first.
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
                var content = new byte[entry.Length];
                using var source = entry.Open();
                using var target = copy.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                source.ReadExactly(content);
                var rest = content.AsSpan();
                while (
                    entry.FullName.Contains("worksheets/", StringComparison.Ordinal)
                    && rest.IndexOf(" t=\"e\""u8) is >= 0 and var error
                )
                {
                    target.Write([.. rest[..error], .. " t=\"str\""u8]);
                    rest = rest[(error + " t=\"e\"".Length)..];
                }

                target.Write(rest);
            }
        }

        bytes.Position = 0;
        return bytes;
    }

    private static string[] Cells(IExcelDataReader sheet) =>
        [
            .. Enumerable
                .Range(0, sheet.FieldCount)
                .Select(column =>
                    sheet.GetValue(column) switch
                    {
                        string text => text.Trim(),
                        bool flag => flag ? "true" : "false",
                        DateTime time => time.ToString(
                            time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF",
                            CultureInfo.InvariantCulture
                        ),
                        double number when double.IsInteger(number) && Math.Abs(number) < 1e15 => number.ToString(
                            sheet.GetNumberFormatString(column) is { Length: > 0 } format && format.Trim('0') is ""
                                ? format
                                : "0",
                            CultureInfo.InvariantCulture
                        ),
                        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
                    }
                ),
        ];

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
                $"{file.Name} is not a workbook that can be read: it is damaged, locked with a password, or of another kind, such as xls. Save it again as xlsx or CSV.",
                fault
            );
        }
    }
}
