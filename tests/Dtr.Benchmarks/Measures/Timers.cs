using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;
using Microsoft.Data.Sqlite;

namespace Dtr.Benchmarks.Measures;

/// <summary>From a sleeping subject's due time until another process can read its change in the journal.</summary>
internal static class Timers
{
    public static Task RunAsync(Report report) =>
        report.RepeatAsync(async () =>
        {
            var spread = await LatenessAsync(1000, secondsAhead: 16, apart: TimeSpan.FromMilliseconds(5));
            report.AddPercentiles("1,000 exits over 5 s", spread);
            report.Add("1,000 exits over 5 s, earliest", spread.Min(), "ms");
            report.Add(
                "10,000 at one instant, last",
                (await LatenessAsync(10_000, secondsAhead: 22, apart: default)).Max(),
                "ms"
            );
            report.Add(
                "100,000 at one instant, last",
                (await LatenessAsync(100_000, secondsAhead: 45, apart: default)).Max(),
                "ms"
            );
        });

    private static async Task<List<double>> LatenessAsync(int count, int secondsAhead, TimeSpan apart)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync("--data", scratch.Folder);
        var first = DateTimeOffset.UtcNow.AddSeconds(secondsAhead);
        await product.LoadAsync(
            Enumerable.Range(0, count).Select(index => Workload.Leaver($"{index}", first + (index * apart)))
        );
        await product.AllAsleepAsync();
        Report.Require(DateTimeOffset.UtcNow < first, "the load took until after the due time");

        using var connection = new SqliteConnection($"Data Source={scratch["dtr.db"]};Mode=ReadOnly;Pooling=false");
        connection.Open();
        using var query = new SqliteCommand(
            "SELECT persistence_id FROM dtr_journal WHERE ordering > $seen ORDER BY ordering",
            connection
        );
        var (seen, lateness) = (query.Parameters.AddWithValue("$seen", 0), new List<double>());
        for (; lateness.Count < count; Thread.Sleep(2))
        {
            seen.Value = count + lateness.Count;
            using var rows = query.ExecuteReader();
            for (var now = DateTimeOffset.UtcNow; rows.Read(); )
            {
                lateness.Add((now - first - (int.Parse(rows.GetString(0)) * apart)).TotalMilliseconds);
            }
        }

        var fired = await product
            .Client.GetChangesAsync()
            .CountAsync(change =>
                change is { Type: ChangeType.Deactivated, Cause: ChangeCause.Timer }
                && change.RecordedAt >= change.DueAt
            );
        Report.Require(fired == count && lateness.Min() >= 0, "a timer fired early or not at all");
        return lateness;
    }
}
