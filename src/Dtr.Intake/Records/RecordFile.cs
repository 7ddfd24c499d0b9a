using Dtr.Intake.Files;

namespace Dtr.Intake.Records;

internal static class RecordFile
{
    /// <summary>Every record or rejection, in the file's order.</summary>
    public static IEnumerable<ReadRecord> Read(InputFile file, ReadOptions options) =>
        !file.IsWorkbook && file.OpenUtf8(options.Encoding) is var text && IsJson(file.Name, text)
            ? new JsonRecordReader(file.Name, text, options).Read()
            : new TableRecordReader(file, options).Read();

    private static bool IsJson(string name, PeekableStream text)
    {
        for (
            var length = 1;
            text.Peek(length) is var start && start.Length >= length && length < 65_536;
            length = start.Length + 1
        )
        {
            if (start.TrimStart(" \t\r\n"u8) is [var first, ..])
            {
                return first is (byte)'{' or (byte)'['
                    || Path.GetExtension(name).ToLowerInvariant() is ".json" or ".jsonl" or ".ndjson";
            }
        }

        return true;
    }
}
