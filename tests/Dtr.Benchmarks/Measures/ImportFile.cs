using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>
/// <c>dtr import</c> as a whole process: an HR file into an empty node on SQLite, and then the same again.
/// </summary>
internal static class ImportFile
{
    private static readonly TimeSpan MemorySampleInterval = TimeSpan.FromMilliseconds(100);

    public static Task RunAsync(Report report)
    {
        foreach (var figure in new[] { "first", "first, importer's peak memory", "unchanged" })
        {
            report.Ratio($"1,000,000 rows, {figure}", $"100,000 rows, {figure}", "about 10x or less");
        }

        return report.RepeatAsync(async () =>
        {
            await ImportTwiceAsync(report, Build.Current, rows: 100_000);
            await ImportTwiceAsync(report, Build.Current, rows: 1_000_000);
        });
    }

    public static async Task ImportTwiceAsync(Report report, Build build, int rows)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync(build, "--data", scratch["data"]);
        await File.WriteAllLinesAsync(scratch["hr.csv"], Lines(rows));

        string[] dates = ["--time-zone", "UTC", "--end-date", "last-day"];
        string[] attributes = ["--attribute", "name=Name", "--attribute", "department=Department"];
        string[] import =
        [
            .. build.Command,
            "import",
            scratch["hr.csv"],
            "--node",
            product.Node.Address,
            .. dates,
            .. attributes,
        ];
        await MeasureAsync(report, $"{build.Prefix}{rows:N0} rows, first", import, expected: "Stored");
        await product.CatchUpAsync();
        await MeasureAsync(report, $"{build.Prefix}{rows:N0} rows, unchanged", import, expected: "Nothing differs");
    }

    private static IEnumerable<string> Lines(int rows)
    {
        yield return "Employee ID,Name,Department,Hire Date,End Date";
        for (var row = 0; row < rows; row++)
        {
            var hired = DateTime.UnixEpoch.AddDays(15_000 + (row % 4000));
            var end = row % 4 == 0 ? "2035-06-30" : "";
            yield return $"E{row:0000000},Person {row},D{row % 50},{hired:yyyy-MM-dd},{end}";
        }
    }

    private static async Task MeasureAsync(Report report, string name, string[] command, string expected)
    {
        var watch = Stopwatch.StartNew();
        using var process = Shell.Start(command);
        var finishing = Shell.FinishAsync(process);
        var peakBytes = await WatchPeakBytesAsync(process, finishing);

        var finished = await finishing;
        Report.Require(finished.Succeeded().Out.Contains(expected), "the import did something else");
        report.Add(name, watch.Elapsed.TotalSeconds, "s");
        report.Add($"{name}, importer's peak memory", peakBytes / 1e6, "MB");
    }

    // The system tells a process's peak only while it runs.
    private static async Task<long> WatchPeakBytesAsync(Process process, Task finishing)
    {
        var peak = 0L;
        while (true)
        {
            await Task.WhenAny(finishing, Task.Delay(MemorySampleInterval));
            if (finishing.IsCompleted)
            {
                return peak;
            }

            if (!process.HasExited)
            {
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }

            process.Refresh();
        }
    }
}
