using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Contenders;

/// <summary>The real <c>dtr serve</c> with its default settings, and a client over remoting.</summary>
internal sealed class Product(NodeProcess node) : IAsyncDisposable
{
    private static readonly HttpClient Http = new();

    public NodeProcess Node => node;

    public DtrClient Client { get; } = node.Connect();

    public double PeakMegabytes => Current.PeakWorkingSet64 / 1e6;

    public double CpuSeconds => Current.TotalProcessorTime.TotalSeconds;

    private Process Current => Process.GetProcessById(node.Process.Id);

    public static async Task<Product> StartAsync(params string[] arguments)
    {
        var product = new Product(await NodeProcess.StartAsync(arguments));
        await product.Client.GetStatusAsync(default);
        return product;
    }

    /// <summary>Returns the seconds until every record is acknowledged and the derived tables have caught up.</summary>
    public Task<double> LoadAsync(IEnumerable<FactRecord[]> subjects) =>
        Report.SecondsAsync(async () =>
        {
            var count = 0;
            await Parallel.ForEachAsync(
                subjects.Chunk(10_000),
                new ParallelOptions { MaxDegreeOfParallelism = 2 },
                async (chunk, cancellation) =>
                {
                    Report.Require(
                        (await Client.SubmitAsync(chunk.SelectMany(records => records), cancellation)).Rejected == 0,
                        "records were rejected"
                    );
                    Interlocked.Add(ref count, chunk.Length);
                }
            );

            await CatchUpAsync();
            Report.Require(
                await Client.GetStatusAsync(default) is { Backlog: 0 } status && status.Subjects >= count,
                "the subject list is short"
            );
        });

    public async Task CatchUpAsync() => await Client.GetUpcomingAsync(DateTimeOffset.UnixEpoch).AnyAsync();

    public Task AllAsleepAsync() =>
        Wait.UntilAsync(async () =>
        {
            await Task.Delay(200);
            return await MetricAsync("dtr_awake_subjects") == 0;
        });

    public async Task ReportCostsAsync(Report report)
    {
        report.Add("DTR, node's CPU", CpuSeconds, "s");
        report.Add("DTR, of which collecting garbage", await MetricAsync("dotnet_gc_pause_time"), "s");
        report.Add("DTR, compiling (elapsed)", await MetricAsync("dotnet_jit_compilation_time"), "s");
        report.Add("DTR, allocated", await MetricAsync("dotnet_gc_heap_total_allocated") / 1e6, "MB");
    }

    private async Task<double> MetricAsync(string name) =>
        double.Parse(
            (await Http.GetStringAsync($"{node.Http}/metrics"))
                .Split('\n')
                .First(line => line.StartsWith(name, StringComparison.Ordinal))
                .Split(' ')[1]
        );

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await node.KillAsync();
    }
}
