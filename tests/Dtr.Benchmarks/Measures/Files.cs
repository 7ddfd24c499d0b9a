using System.Text.Json;

namespace Dtr.Benchmarks;

/// <summary>The commands that read large files, each as a whole process.</summary>
internal static class Files
{
    public static async Task ReconcileAsync(Report report)
    {
        using var scratch = new Scratch();
        var file = scratch.Write("records.jsonl", Workload.Paper(int.MaxValue).SelectMany(records => records).Take(1_000_000));
        report.Ratio("dtr reconcile", "Utf8JsonReader, warm", "4x or less");
        Walk(file);
        await report.RepeatAsync(async () =>
        {
            report.Add("dtr reconcile", await Report.SecondsAsync(async () => (await Shell.RunAsync(["sh", "-c", "\"$@\" >/dev/null", "sh", .. Shell.Dtr, "reconcile", "--json", file])).Succeeded()), "s");
            report.Add("Utf8JsonReader, warm", await Report.SecondsAsync(() => Task.Run(() => Walk(file))), "s");
        });
    }

    private static void Walk(string file)
    {
        using var stream = File.OpenRead(file);
        var (buffer, kept, tokens) = (new byte[1024 * 1024], 0, 0L);
        var state = new JsonReaderState(new() { AllowMultipleValues = true });
        while (stream.Read(buffer.AsSpan(kept)) is var read and > 0)
        {
            var reader = new Utf8JsonReader(buffer.AsSpan(0, kept + read), isFinalBlock: false, state);
            while (reader.Read())
            {
                tokens++;
            }

            (state, kept) = (reader.CurrentState, kept + read - (int)reader.BytesConsumed);
            buffer.AsSpan((int)reader.BytesConsumed, kept).CopyTo(buffer);
        }

        Report.Require(tokens > 10_000_000, "the walk stopped early");
    }
}
