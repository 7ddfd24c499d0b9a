using Dtr.Intake.Files;

namespace Dtr.Intake.Records;

/// <summary>A file of records, as JSON or as a table.</summary>
internal static class RecordFile
{
    private const int MostLeadingBlankBytes = 65_536;

    /// <summary>Every record or rejection, in the file's order.</summary>
    public static IEnumerable<ReadRecord> Read(InputFile file, ReadOptions options)
    {
        if (!file.IsWorkbook)
        {
            var text = file.OpenUtf8(options.Encoding);
            if (IsJson(file.Name, text))
            {
                return new JsonRecordReader(file.Name, text, options).Read();
            }
        }

        return new TableRecordReader(file, options).Read();
    }

    // It asks for one more byte at a time, because a pipe may have no more yet. A blank file counts as JSON.
    private static bool IsJson(string name, PeekableStream text)
    {
        var wanted = 1;
        while (true)
        {
            var start = text.Peek(wanted);
            if (start.Length < wanted || wanted >= MostLeadingBlankBytes)
            {
                return true;
            }

            if (start.TrimStart(" \t\r\n"u8) is [var first, ..])
            {
                return first is (byte)'{' or (byte)'[' || HasJsonExtension(name);
            }

            wanted = start.Length + 1;
        }
    }

    private static bool HasJsonExtension(string name) =>
        Path.GetExtension(name).ToLowerInvariant() is ".json" or ".jsonl" or ".ndjson";
}
