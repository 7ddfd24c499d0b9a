namespace Dtr.Intake;

internal static class RecordFile
{
    /// <summary>Every record or rejection, in the file's order.</summary>
    public static IEnumerable<ReadRecord> Read(InputFile file, ReadOptions options)
    {
        var text = file.OpenUtf8(options.Encoding);
        if (!IsJson(file.Name, text))
        {
            throw new DtrException($"{file.Name} is not JSON. Records are JSON Lines or a JSON array.");
        }

        return new JsonRecordReader(file.Name, text, options).Read();
    }

    private static bool IsJson(string name, PeekableStream text)
    {
        for (var length = 1; text.Peek(length) is var start && start.Length >= length && length < 65_536; length = start.Length + 1)
        {
            if (start.TrimStart(" \t\r\n"u8) is [var first, ..])
            {
                return first is (byte)'{' or (byte)'[' || Path.GetExtension(name).ToLowerInvariant() is ".json" or ".jsonl" or ".ndjson";
            }
        }

        return true;
    }
}
