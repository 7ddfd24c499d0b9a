using System.Text;
using Dtr.Core.Formats;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables.Json;

/// <summary>An export that is a JSON array of objects, perhaps inside others, as a table.</summary>
internal static class JsonExport
{
    private const int SignatureBytes = 4096;
    private const int SampleBytes = 1024 * 1024;

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>The whole file is read first, since any row may have a field that the others leave out.</summary>
    public static Table Read(InputFile file, string rowsPath, Encoding? encoding)
    {
        if (file.IsWorkbook || !StartsWithBracket(file.OpenUtf8(encoding).Peek(SignatureBytes)))
        {
            throw new DtrException($"--rows is for JSON, and {file.Name} is not JSON. Leave it out for CSV or xlsx.");
        }

        var tokens = new JsonTokens(file.Name, file.OpenUtf8(encoding));
        var rows = new JsonRows(tokens);
        var envelope = new JsonEnvelope(tokens, rowsPath, rows.ReadArray);
        envelope.Read();
        if (!envelope.HasRows)
        {
            var advice = envelope.LikelyRowsPath is { } likely
                ? $"Try --rows {AsArgument(likely)}"
                : "It has no array of objects anywhere.";
            throw new DtrException($"--rows: {file.Name} has no array at {Text.Quote(rowsPath)}. {advice}");
        }

        envelope.Paging.RequireWhole(file.Name, rows.Count);
        return rows.ToTable();
    }

    /// <summary>Nothing is taken from the file, so it can still be read. A CSV may begin like [Employee ID].</summary>
    public static bool IsJson(InputFile file, Encoding? encoding)
    {
        if (file.IsWorkbook)
        {
            return false;
        }

        // A pipe may have no more yet, so more is asked for only where it is needed.
        var text = file.OpenUtf8(encoding);
        if (!StartsWithBracket(text.Peek(1)))
        {
            return false;
        }

        if (text.Peek(SignatureBytes).TrimStart(Blanks) is not [var first, .. var rest])
        {
            return false;
        }

        var second = rest.TrimStart(Blanks);
        return first switch
        {
            (byte)'{' => second is [(byte)'"' or (byte)'}', ..],
            (byte)'[' => second is [(byte)'{' or (byte)'[' or (byte)']', ..],
            _ => false,
        };
    }

    /// <summary>
    /// What to give as <c>--rows</c>: the longest array of objects near the start of a JSON file, or null if there is
    /// none. Nothing is taken from the file, so it can still be read.
    /// </summary>
    public static string? LikelyRowsPath(InputFile file, Encoding? encoding)
    {
        using var sample = new MemoryStream(file.OpenUtf8(encoding).Peek(SampleBytes).ToArray());
        return JsonEnvelope.Survey(new JsonTokens(file.Name, sample));
    }

    /// <summary>For a file that was given without <c>--rows</c>.</summary>
    public static void RequireOtherFormat(InputFile file, Encoding? encoding)
    {
        if (!IsJson(file, encoding))
        {
            return;
        }

        var advice = LikelyRowsPath(file, encoding) is { } likely
            ? $"Try --rows {AsArgument(likely)}"
            : "It has none near its start. JSON records, one to a line, are for dtr send.";
        throw new DtrException($"{file.Name} is JSON, so name its array of rows with --rows PATH. {advice}");
    }

    private static string AsArgument(string path) =>
        path.All(unit => char.IsLetterOrDigit(unit) || unit is '.' or '_' or '-') ? path : Text.Quote(path);

    // Blank text may yet turn out to.
    private static bool StartsWithBracket(ReadOnlySpan<byte> start) =>
        start.TrimStart(Blanks) is [] or [(byte)'{' or (byte)'[', ..];
}
