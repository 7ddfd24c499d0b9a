using System.Collections.Concurrent;
using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Measures;

/// <summary>256 producers each send one record to a sleeping subject, wait for its acknowledgement, and go on to another.</summary>
internal static class SingleRecords
{
    private const int Subjects = 30_000;

    public static Task RunAsync(Report report)
    {
        var subjects = Workload.Paper(Subjects).ToList();
        var moves = subjects.Select(records => Workload.Move(records[0].Subject, 1)).ToArray();
        new Random(1).Shuffle(moves);
        report.Ratio("DTR", "Marten", "2x");
        return report.RepeatAsync(async () =>
        {
            await using (var database = await PostgresServer.NewDatabaseAsync())
            {
                await using var product = await Product.StartAsync("--database", database.Url);
                await product.LoadAsync(subjects);
                await product.AllAsleepAsync();
                await MeasureAsync(
                    report,
                    "DTR",
                    moves,
                    move => product.Client.SubmitAsync([move]),
                    product.CatchUpAsync
                );
            }

            if (report.WithPeers)
            {
                await using var database = await PostgresServer.NewDatabaseAsync();
                await using var marten = await MartenStore.OpenAsync(database);
                await marten.LoadAsync(subjects, 100);
                await MeasureAsync(
                    report,
                    "Marten",
                    moves,
                    move =>
                        marten.SubmitAsync([
                            [move],
                        ]),
                    () => Task.CompletedTask
                );
            }
        });
    }

    private static async Task MeasureAsync(
        Report report,
        string name,
        FactRecord[] moves,
        Func<FactRecord, Task> send,
        Func<Task> catchUp
    )
    {
        var waits = new ConcurrentBag<double>();
        var seconds = await Report.SecondsAsync(async () =>
        {
            await Parallel.ForEachAsync(moves, new ParallelOptions { MaxDegreeOfParallelism = 256 }, async (move, _) =>
            {
                var started = Stopwatch.GetTimestamp();
                await send(move);
                waits.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            });
            await catchUp();
        });

        report.Add(name, moves.Length / seconds, "records/s");
        report.AddPercentiles(name, waits);
    }
}
