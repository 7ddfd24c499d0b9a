namespace Dtr.Benchmarks;

/// <summary>
/// One benchmark's samples. Contenders take turns within each run, so a noisy minute hits them alike.
/// </summary>
internal sealed class Report(int runs, bool withPeers)
{
    private readonly OrderedDictionary<string, Samples> _samples = [];
    private readonly List<Comparison> _comparisons = [];

    public bool WithPeers => withPeers;

    public static async Task<double> SecondsAsync(Func<Task> work)
    {
        var watch = StartTiming();
        await work();
        return watch.Elapsed.TotalSeconds;
    }

    /// <summary>Collects first, so that what is timed does not pay for earlier garbage.</summary>
    public static Stopwatch StartTiming()
    {
        GC.Collect();
        return Stopwatch.StartNew();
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
        _samples.TryAdd(name, new Samples(unit, []));
        _samples[name].Values.Add(value);
    }

    public void AddPercentiles(string name, IEnumerable<double> milliseconds)
    {
        var sorted = milliseconds.Order().ToList();
        Add($"{name}, p50", sorted[sorted.Count / 2], "ms");
        Add($"{name}, p99", sorted[sorted.Count * 99 / 100], "ms");
    }

    /// <summary>Has the ratio of two medians printed, provided that both were measured.</summary>
    public void Ratio(string over, string under, string target = null) =>
        _comparisons.Add(new Comparison(over, under, target));

    public void Print(string title)
    {
        Console.WriteLine($"\n{title}: medians of {runs}, then least to most");
        foreach (var (name, samples) in _samples)
        {
            var range = $"{Number(samples.Values.Min())} to {Number(samples.Values.Max())}";
            Console.WriteLine($"  {name, -52}{Number(samples.Median), 10} {samples.Unit, -12}{range}");
        }

        foreach (var comparison in _comparisons)
        {
            Print(comparison);
        }
    }

    private void Print(Comparison comparison)
    {
        if (
            !_samples.TryGetValue(comparison.Over, out var over)
            || !_samples.TryGetValue(comparison.Under, out var under)
        )
        {
            return;
        }

        var target = comparison.Target is null ? "" : $"  (target: {comparison.Target})";
        Console.WriteLine($"  {over.Median / under.Median, 6:0.00}x  {comparison.Over} / {comparison.Under}{target}");
    }

    private static string Number(double value) => value.ToString(Math.Abs(value) >= 100 ? "N0" : "0.##");

    private sealed record Samples(string Unit, List<double> Values)
    {
        public double Median => Values.Order().ElementAt(Values.Count / 2);
    }

    private sealed record Comparison(string Over, string Under, string Target);
}
