using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>The product against itself, on SQLite, with ten times the subjects, the producers or the history.</summary>
internal static class Scale
{
    public static Task MillionAsync(Report report)
    {
        report.Ratio("1,000,000 subjects", "100,000 subjects", "0.8x or more");
        report.Ratio("restart, 1,000,000 subjects", "restart, empty", "1.5x or less");
        return report.RepeatAsync(async () =>
        {
            using var scratch = new Scratch();
            await LoadAsync(report, scratch["small"], 100_000);
            await LoadAsync(report, scratch["large"], 1_000_000);
            await (await Product.StartAsync("--data", scratch["empty"])).DisposeAsync();
            await (await RestartAsync(report, "restart, empty", scratch["empty"])).DisposeAsync();
            await using var product = await RestartAsync(report, "restart, 1,000,000 subjects", scratch["large"]);

            // By then the runtime has compiled what start-up made hot.
            await Task.Delay(TimeSpan.FromSeconds(10));
            var before = product.CpuSeconds;
            await Task.Delay(TimeSpan.FromSeconds(5));
            report.Add("idle, 1,000,000 subjects", (product.CpuSeconds - before) / 5 * 100, "% of a core");

            using var http = new HttpClient();
            foreach (
                var (name, path) in new[]
                {
                    ("first page", "/people"),
                    ("a search that finds nobody", "/people?q=nobody"),
                    ("overview", "/"),
                }
            )
            {
                await http.GetStringAsync(product.Node.Http + path);
                report.Add(
                    $"console, {name}",
                    1000 * await Report.SecondsAsync(() => http.GetStringAsync(product.Node.Http + path)),
                    "ms"
                );
            }
        });
    }

    public static Task OverloadAsync(Report report)
    {
        var subjects = Workload.Paper(Workload.Subjects).ToList();
        report.Ratio("peak memory, producers: 10", "peak memory, producers: 1");
        return report.RepeatAsync(async () =>
        {
            foreach (var producers in new[] { 1, 10 })
            {
                using var scratch = new Scratch();
                await using var product = await Product.StartAsync("--data", scratch.Folder);
                await Task.WhenAll(
                    subjects
                        .Chunk(subjects.Count / producers)
                        .Select(async share =>
                        {
                            await using var client = product.Node.Connect();
                            await client.SubmitAsync(share.SelectMany(records => records));
                        })
                );
                report.Add($"peak memory, producers: {producers}", product.PeakMegabytes, "MB");
            }
        });
    }

    /// <summary>Each record is a command and a journal row of its own, which is the worst case for both figures.</summary>
    public static async Task LongHistoryAsync(Report report)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync("--data", scratch.Folder);
        report.Ratio("load, 10,000 records", "load, 1,000 records", "15x or less");
        report.Ratio("recovery, 10,000 records", "recovery, 1,000 records", "15x or less");
        await MeasureAsync(new(1, false), 2000);
        await report.RepeatAsync(async () =>
        {
            await MeasureAsync(report, 1000);
            await MeasureAsync(report, 10_000);
        });

        async Task MeasureAsync(Report into, int records)
        {
            var subject = Guid.NewGuid().ToString();
            await product.Client.SubmitAsync(Workload.Leaver(subject, DateTimeOffset.MaxValue));
            into.Add(
                $"load, {records:N0} records",
                await Report.SecondsAsync(async () =>
                {
                    for (var number = 0; number < records; number++)
                    {
                        await product.Client.SubmitAsync([Workload.Move(subject, number)]);
                    }
                }),
                "s"
            );
            await product.AllAsleepAsync();
            into.Add(
                $"recovery, {records:N0} records",
                1000 * await Report.SecondsAsync(() => product.Client.SubmitAsync([Workload.Move(subject, 0)])),
                "ms"
            );
        }
    }

    private static async Task LoadAsync(Report report, string folder, int subjects)
    {
        await using var product = await Product.StartAsync("--data", folder);
        report.Add(
            $"{subjects:N0} subjects",
            subjects / await product.LoadAsync(Workload.WithExits(subjects)),
            "subjects/s"
        );
        report.Add($"{subjects:N0} subjects, node's peak memory", product.PeakMegabytes, "MB");
    }

    // The last node on the folder was killed, not stopped.
    private static async Task<Product> RestartAsync(Report report, string name, string folder)
    {
        NodeProcess node = null;
        report.Add(
            name,
            await Report.SecondsAsync(async () => node = await NodeProcess.StartAsync("--data", folder)),
            "s"
        );
        return new(node);
    }
}
