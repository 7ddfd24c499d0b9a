using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>The product against itself, on SQLite, with ten times the producers.</summary>
internal static class Overload
{
    public static Task RunAsync(Report report)
    {
        var subjects = Workload.Paper(Workload.Subjects).ToList();
        report.Ratio("peak memory, producers: 10", "peak memory, producers: 1");
        return report.RepeatAsync(async () =>
        {
            await MeasureAsync(report, subjects, producers: 1);
            await MeasureAsync(report, subjects, producers: 10);
        });
    }

    private static async Task MeasureAsync(Report report, List<FactRecord[]> subjects, int producers)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync("--data", scratch.Folder);
        var shares = subjects.Chunk(subjects.Count / producers);
        await Task.WhenAll(shares.Select(share => ProduceAsync(product, share)));
        report.Add($"peak memory, producers: {producers}", product.PeakMegabytes, "MB");
    }

    private static async Task ProduceAsync(Product product, FactRecord[][] subjects)
    {
        await using var client = product.Node.Connect();
        await client.SubmitAsync(subjects.SelectMany(records => records));
    }
}
