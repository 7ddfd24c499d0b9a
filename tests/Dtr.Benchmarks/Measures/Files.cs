using System.Text.Json;
using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>The commands that read large files, each as a whole process.</summary>
internal static class Files
{
    public static async Task ReconcileAsync(Report report)
    {
        using var scratch = new Scratch();
        var file = scratch.Write(
            "records.jsonl",
            Workload.Paper(int.MaxValue).SelectMany(records => records).Take(1_000_000)
        );
        report.Ratio("dtr reconcile", "Utf8JsonReader, warm", "4x or less");
        Walk(file);
        await report.RepeatAsync(async () =>
        {
            report.Add(
                "dtr reconcile",
                await Report.SecondsAsync(async () =>
                    (
                        await Shell.RunAsync([
                            "sh",
                            "-c",
                            "\"$@\" >/dev/null",
                            "sh",
                            .. Shell.Dtr,
                            "reconcile",
                            "--json",
                            file,
                        ])
                    ).Succeeded()
                ),
                "s"
            );
            report.Add("Utf8JsonReader, warm", await Report.SecondsAsync(() => Task.Run(() => Walk(file))), "s");
        });
    }

    /// <summary>A roster into an empty node on SQLite, and then the same roster again.</summary>
    public static Task ImportAsync(Report report)
    {
        Array.ForEach(["first", "first, importer's peak memory", "unchanged"], name =>
            report.Ratio($"1,000,000 rows, {name}", $"100,000 rows, {name}", "about 10x or less")
        );
        return report.RepeatAsync(async () =>
        {
            foreach (var rows in new[] { 100_000, 1_000_000 })
            {
                using var scratch = new Scratch();
                await using var product = await Product.StartAsync("--data", scratch["data"]);
                await File.WriteAllLinesAsync(
                    scratch["hr.csv"],
                    Enumerable
                        .Range(0, rows)
                        .Select(row =>
                            $"E{row:0000000},Person {row},D{row % 50},{DateTime.UnixEpoch.AddDays(15_000 + (row % 4000)):yyyy-MM-dd},{(row % 4 == 0 ? "2035-06-30" : "")}"
                        )
                        .Prepend("Employee ID,Name,Department,Hire Date,End Date")
                );
                string[] import =
                [
                    .. Shell.Dtr,
                    "import",
                    scratch["hr.csv"],
                    "--node",
                    product.Node.Address,
                    "--time-zone",
                    "UTC",
                    "--end-date",
                    "last-day",
                    "--attribute",
                    "name=Name",
                    "--attribute",
                    "department=Department",
                ];
                await MeasureAsync($"{rows:N0} rows, first", import, "Stored");
                await product.CatchUpAsync();
                await MeasureAsync($"{rows:N0} rows, unchanged", import, "Nothing differs");
            }
        });

        async Task MeasureAsync(string name, string[] command, string expected)
        {
            var (watch, peak) = (Stopwatch.StartNew(), 0L);
            using var process = Shell.Start(command);
            var finished = Shell.FinishAsync(process);
            for (; await Task.WhenAny(finished, Task.Delay(100)) != finished; process.Refresh())
            {
                peak = process.HasExited ? peak : Math.Max(peak, process.PeakWorkingSet64);
            }

            Report.Require((await finished).Succeeded().Out.Contains(expected), "the import did something else");
            report.Add(name, watch.Elapsed.TotalSeconds, "s");
            report.Add($"{name}, importer's peak memory", peak / 1e6, "MB");
        }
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
