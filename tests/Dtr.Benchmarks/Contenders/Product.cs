using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Contenders;

/// <summary>The real <c>dtr serve</c> with its default settings, and a client over remoting.</summary>
internal sealed class Product(NodeProcess node) : IAsyncDisposable
{
    /// <summary>Long enough that asking does not slow down what is being waited for.</summary>
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    private const int SubjectsPerSubmission = 10_000;
    private const int SubmissionsInFlight = 2;

    private static readonly HttpClient Http = new();

    public NodeProcess Node => node;

    public DtrClient Client { get; } = node.Connect();

    public double PeakMegabytes => Current.PeakWorkingSet64 / 1e6;

    public double CpuSeconds => Current.TotalProcessorTime.TotalSeconds;

    // Looked up anew, since a Process keeps the figures that it first read.
    private Process Current => Process.GetProcessById(node.Process.Id);

    public static Task<Product> StartAsync(params string[] arguments) => StartAsync(Build.Current, arguments);

    public static async Task<Product> StartAsync(Build build, params string[] arguments)
    {
        var node = await NodeProcess.Launch(arguments, build.Command).ReadyAsync();
        var product = new Product(node);

        // So that connecting is not timed.
        await product.Client.GetStatusAsync(default);
        return product;
    }

    /// <summary>Returns the seconds until every record is acknowledged and the derived tables have caught up.</summary>
    public async Task<double> LoadAsync(IEnumerable<FactRecord[]> subjects)
    {
        var watch = Report.StartTiming();
        var sent = 0;
        var inFlight = new ParallelOptions { MaxDegreeOfParallelism = SubmissionsInFlight };
        await Parallel.ForEachAsync(subjects.Chunk(SubjectsPerSubmission), inFlight, SubmitAsync);
        await CatchUpAsync();

        var status = await Client.GetStatusAsync(default);
        Report.Require(status.Backlog == 0 && status.Subjects >= sent, "the subject list is short");
        return watch.Elapsed.TotalSeconds;

        async ValueTask SubmitAsync(FactRecord[][] chunk, CancellationToken cancellation)
        {
            var receipt = await Client.SubmitAsync(chunk.SelectMany(records => records), cancellation);
            Report.Require(receipt.Rejected == 0, "records were rejected");
            Interlocked.Add(ref sent, chunk.Length);
        }
    }

    /// <summary>Asks a question that the node answers only once its derived tables have caught up.</summary>
    public async Task CatchUpAsync() => await Client.GetUpcomingAsync(DateTimeOffset.UnixEpoch).AnyAsync();

    public Task AllAsleepAsync() =>
        Wait.UntilAsync(async () =>
        {
            await Task.Delay(PollInterval);
            return await MetricAsync("dtr_awake_subjects") == 0;
        });

    public async Task ReportCostsAsync(Report report)
    {
        report.Add("DTR, node's CPU", CpuSeconds, "s");
        report.Add("DTR, of which collecting garbage", await MetricAsync("dotnet_gc_pause_time"), "s");
        report.Add("DTR, compiling (elapsed)", await MetricAsync("dotnet_jit_compilation_time"), "s");
        report.Add("DTR, allocated", await MetricAsync("dotnet_gc_heap_total_allocated") / 1e6, "MB");
    }

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await node.KillAsync();
    }

    private async Task<double> MetricAsync(string name)
    {
        var metrics = await Http.GetStringAsync($"{node.Http}/metrics");
        var sample = metrics.Split('\n').First(line => line.StartsWith(name, StringComparison.Ordinal));
        var value = sample.Split(' ')[1];
        return double.Parse(value);
    }
}
