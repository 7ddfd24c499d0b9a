using System.Collections.Concurrent;
using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>
/// 256 producers each send one record to a sleeping subject, wait for its acknowledgement, and go on to another.
/// </summary>
internal static class SingleRecords
{
    private const int Subjects = 30_000;
    private const int Producers = 256;

    public static Task RunAsync(Report report)
    {
        var subjects = Workload.Paper(Subjects).ToList();
        var moves = subjects.Select(records => Workload.Move(records[0].Subject, 1)).ToArray();
        new Random(1).Shuffle(moves);

        report.Ratio("DTR", "Marten", "2x");
        return report.RepeatAsync(async () =>
        {
            await MeasureProductAsync(report, subjects, moves);
            if (report.WithPeers)
            {
                await MeasureMartenAsync(report, subjects, moves);
            }
        });
    }

    private static async Task MeasureProductAsync(Report report, List<FactRecord[]> subjects, FactRecord[] moves)
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var product = await Product.StartAsync("--database", database.Url);
        await product.LoadAsync(subjects);
        await product.AllAsleepAsync();

        var watch = Report.StartTiming();
        var waits = await SendEachAsync(moves, records => product.Client.SubmitAsync(records));
        await product.CatchUpAsync();
        AddFigures(report, "DTR", watch.Elapsed, waits);
    }

    private static async Task MeasureMartenAsync(Report report, List<FactRecord[]> subjects, FactRecord[] moves)
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var marten = await MartenStore.OpenAsync(database);
        await marten.LoadAsync(subjects, subjectsPerTransaction: 100);

        var watch = Report.StartTiming();
        var waits = await SendEachAsync(moves, records => marten.SubmitAsync(records));
        AddFigures(report, "Marten", watch.Elapsed, waits);
    }

    /// <summary>Returns the milliseconds that each record waited for its acknowledgement.</summary>
    private static async Task<ConcurrentBag<double>> SendEachAsync(FactRecord[] moves, Func<FactRecord[], Task> send)
    {
        var waits = new ConcurrentBag<double>();
        var producers = new ParallelOptions { MaxDegreeOfParallelism = Producers };
        await Parallel.ForEachAsync(moves, producers, SendAsync);
        return waits;

        async ValueTask SendAsync(FactRecord move, CancellationToken cancellation)
        {
            var started = Stopwatch.GetTimestamp();
            await send([move]);
            waits.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }
    }

    private static void AddFigures(Report report, string name, TimeSpan elapsed, ConcurrentBag<double> waits)
    {
        report.Add(name, waits.Count / elapsed.TotalSeconds, "records/s");
        report.AddPercentiles(name, waits);
    }
}
