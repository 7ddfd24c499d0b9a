using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>The product against itself, on SQLite, with ten times the subjects.</summary>
internal static class MillionSubjects
{
    private const string EmptyRestart = "restart, empty";
    private const string LargeRestart = "restart, 1,000,000 subjects";

    // By then the runtime has compiled what start-up made hot.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan IdleSample = TimeSpan.FromSeconds(5);

    public static Task RunAsync(Report report)
    {
        report.Ratio("1,000,000 subjects", "100,000 subjects", "0.8x or more");
        report.Ratio(LargeRestart, EmptyRestart, "1.5x or less");
        return report.RepeatAsync(() => RunOnceAsync(report));
    }

    private static async Task RunOnceAsync(Report report)
    {
        using var scratch = new Scratch();
        await LoadAsync(report, scratch["small"], 100_000);
        await LoadAsync(report, scratch["large"], 1_000_000);
        await RestartEmptyAsync(report, scratch["empty"]);

        await using var product = await RestartAsync(report, LargeRestart, scratch["large"]);
        await MeasureIdleAsync(report, product);
        await MeasureConsoleAsync(report, product);
    }

    private static async Task LoadAsync(Report report, string folder, int subjects)
    {
        await using var product = await Product.StartAsync("--data", folder);
        var seconds = await product.LoadAsync(Workload.WithExits(subjects));
        report.Add($"{subjects:N0} subjects", subjects / seconds, "subjects/s");
        report.Add($"{subjects:N0} subjects, node's peak memory", product.PeakMegabytes, "MB");
    }

    private static async Task RestartEmptyAsync(Report report, string folder)
    {
        var first = await Product.StartAsync("--data", folder);
        await first.DisposeAsync();
        await using var second = await RestartAsync(report, EmptyRestart, folder);
    }

    // The last node on the folder was killed, not stopped.
    private static async Task<Product> RestartAsync(Report report, string name, string folder)
    {
        var watch = Report.StartTiming();
        var node = await NodeProcess.StartAsync("--data", folder);
        report.Add(name, watch.Elapsed.TotalSeconds, "s");
        return new Product(node);
    }

    private static async Task MeasureIdleAsync(Report report, Product product)
    {
        await Task.Delay(Settling);
        var before = product.CpuSeconds;
        await Task.Delay(IdleSample);
        var cores = (product.CpuSeconds - before) / IdleSample.TotalSeconds;
        report.Add("idle, 1,000,000 subjects", cores * 100, "% of a core");
    }

    private static async Task MeasureConsoleAsync(Report report, Product product)
    {
        using var http = new HttpClient();
        await MeasurePageAsync("first page", "/people");
        await MeasurePageAsync("a search that finds nobody", "/people?q=nobody");
        await MeasurePageAsync("overview", "/");

        // The first request warms the page up.
        async Task MeasurePageAsync(string name, string path)
        {
            var url = product.Node.Http + path;
            await http.GetStringAsync(url);
            var seconds = await Report.SecondsAsync(() => http.GetStringAsync(url));
            report.Add($"console, {name}", seconds * 1000, "ms");
        }
    }
}
