using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>
/// The product against itself, on SQLite, with ten times the history for one subject. Each record is a command and a
/// journal row of its own, which is the worst case for both loading and recovery.
/// </summary>
internal static class LongHistory
{
    public static async Task RunAsync(Report report)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync("--data", scratch.Folder);
        report.Ratio("load, 10,000 records", "load, 1,000 records", "15x or less");
        report.Ratio("recovery, 10,000 records", "recovery, 1,000 records", "15x or less");

        var warmUp = new Report(runs: 1, withPeers: false);
        await MeasureAsync(warmUp, product, records: 2000);
        await report.RepeatAsync(async () =>
        {
            await MeasureAsync(report, product, records: 1000);
            await MeasureAsync(report, product, records: 10_000);
        });
    }

    private static async Task MeasureAsync(Report report, Product product, int records)
    {
        var subject = Guid.NewGuid().ToString();
        await product.Client.SubmitAsync(Workload.Leaver(subject, DateTimeOffset.MaxValue));

        var loading = Report.StartTiming();
        for (var number = 0; number < records; number++)
        {
            await product.Client.SubmitAsync([Workload.Move(subject, number)]);
        }

        report.Add($"load, {records:N0} records", loading.Elapsed.TotalSeconds, "s");

        // A replay wakes the subject and stores nothing.
        await product.AllAsleepAsync();
        var recovering = Report.StartTiming();
        await product.Client.SubmitAsync([Workload.Move(subject, 0)]);
        report.Add($"recovery, {records:N0} records", recovering.Elapsed.TotalMilliseconds, "ms");
    }
}
