using System.Text.Json;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary><c>dtr reconcile</c> on a million records, as a whole process, against only reading their JSON.</summary>
internal static class ReconcileFile
{
    private const string Command = "dtr reconcile";
    private const string Reader = "Utf8JsonReader, warm";
    private const int Records = 1_000_000;
    private const int LeastTokensPerRecord = 10;
    private const int BufferBytes = 1024 * 1024;

    public static async Task RunAsync(Report report)
    {
        using var scratch = new Scratch();
        var records = Workload.Paper(int.MaxValue).SelectMany(subject => subject).Take(Records);
        var file = scratch.Write("records.jsonl", records);
        report.Ratio(Command, Reader, "4x or less");

        // Once to warm the reader up.
        ReadTokens(file);
        await report.RepeatAsync(async () =>
        {
            var reconciling = await Report.SecondsAsync(() => ReconcileAsync(file));
            report.Add(Command, reconciling, "s");
            var reading = await Report.SecondsAsync(() => Task.Run(() => ReadTokens(file)));
            report.Add(Reader, reading, "s");
        });
    }

    private static async Task ReconcileAsync(string file)
    {
        string[] discardingOutput = ["sh", "-c", "\"$@\" >/dev/null", "sh"];
        var finished = await Shell.RunAsync([.. discardingOutput, .. Shell.Dtr, "reconcile", "--json", file]);
        finished.Succeeded();
    }

    private static void ReadTokens(string file)
    {
        using var stream = File.OpenRead(file);
        var buffer = new byte[BufferBytes];
        var state = new JsonReaderState(new JsonReaderOptions { AllowMultipleValues = true });
        var tokens = 0L;
        var keptBytes = 0;
        while (true)
        {
            var readBytes = stream.Read(buffer.AsSpan(keptBytes));
            if (readBytes == 0)
            {
                break;
            }

            var block = buffer.AsSpan(0, keptBytes + readBytes);
            var reader = new Utf8JsonReader(block, isFinalBlock: false, state);
            while (reader.Read())
            {
                tokens++;
            }

            // A token that the block cut in two starts the next one.
            var rest = block[(int)reader.BytesConsumed..];
            rest.CopyTo(buffer);
            keptBytes = rest.Length;
            state = reader.CurrentState;
        }

        Report.Require(tokens > Records * LeastTokensPerRecord, "the walk stopped early");
    }
}
