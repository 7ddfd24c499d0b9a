namespace Dtr.Benchmarks;

/// <summary>One benchmark's samples. Contenders take turns within each run, so a noisy minute hits them alike.</summary>
internal sealed class Report(int runs, bool withPeers)
{
    private readonly OrderedDictionary<string, (string Unit, List<double> Values)> _samples = [];
    private readonly List<(string Over, string Under, string Target)> _ratios = [];

    public bool WithPeers => withPeers;

    public static async Task<double> SecondsAsync(Func<Task> work)
    {
        GC.Collect();
        var watch = Stopwatch.StartNew();
        await work();
        return watch.Elapsed.TotalSeconds;
    }

    /// <summary>A fast wrong answer is no result.</summary>
    public static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    public async Task RepeatAsync(Func<Task> run)
    {
        for (var i = 0; i < runs; i++)
        {
            await run();
        }
    }

    public void Add(string name, double value, string unit)
    {
        _samples.TryAdd(name, (unit, []));
        _samples[name].Values.Add(value);
    }

    public void AddPercentiles(string name, IEnumerable<double> milliseconds)
    {
        var sorted = milliseconds.Order().ToList();
        Add($"{name}, p50", sorted[sorted.Count / 2], "ms");
        Add($"{name}, p99", sorted[sorted.Count * 99 / 100], "ms");
    }

    public void Ratio(string over, string under, string target = "") => _ratios.Add((over, under, target));

    public void Print(string title)
    {
        Console.WriteLine($"\n{title}: medians of {runs}, then least to most");
        foreach (var (name, (unit, values)) in _samples)
        {
            Console.WriteLine(
                $"  {name, -52}{Number(Median(name)), 10} {unit, -12}{Number(values.Min())} to {Number(values.Max())}"
            );
        }

        foreach (
            var (over, under, target) in _ratios.Where(ratio =>
                _samples.ContainsKey(ratio.Over) && _samples.ContainsKey(ratio.Under)
            )
        )
        {
            Console.WriteLine(
                $"  {Median(over) / Median(under), 6:0.00}x  {over} / {under}{(target is "" ? "" : $"  (target: {target})")}"
            );
        }
    }

    private static string Number(double value) => value.ToString(Math.Abs(value) >= 100 ? "N0" : "0.##");

    private double Median(string name) => _samples[name].Values.Order().ElementAt(_samples[name].Values.Count / 2);
}
