using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;
using Microsoft.Data.Sqlite;

namespace Dtr.Benchmarks.Measures;

/// <summary>From a sleeping subject's due time until another process can read its change in the journal.</summary>
internal static class Timers
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(2);

    public static Task RunAsync(Report report) => report.RepeatAsync(() => RunOnceAsync(report));

    private static async Task RunOnceAsync(Report report)
    {
        var spread = await LatenessAsync(1000, secondsAhead: 16, apart: TimeSpan.FromMilliseconds(5));
        report.AddPercentiles("1,000 exits over 5 s", spread);
        report.Add("1,000 exits over 5 s, earliest", spread.Min(), "ms");

        var burst = await LatenessAsync(10_000, secondsAhead: 22, apart: TimeSpan.Zero);
        report.Add("10,000 at one instant, last", burst.Max(), "ms");

        var largeBurst = await LatenessAsync(100_000, secondsAhead: 45, apart: TimeSpan.Zero);
        report.Add("100,000 at one instant, last", largeBurst.Max(), "ms");
    }

    /// <summary>Returns the milliseconds by which each exit was late.</summary>
    private static async Task<List<double>> LatenessAsync(int count, int secondsAhead, TimeSpan apart)
    {
        using var scratch = new Scratch();
        await using var product = await Product.StartAsync("--data", scratch.Folder);
        var schedule = new ExitSchedule(DateTimeOffset.UtcNow.AddSeconds(secondsAhead), apart);
        var leavers = Enumerable.Range(0, count).Select(index => Workload.Leaver($"{index}", schedule.DueAt(index)));
        await product.LoadAsync(leavers);
        await product.AllAsleepAsync();
        Report.Require(DateTimeOffset.UtcNow < schedule.First, "the load took until after the due time");

        var lateness = WatchJournal(scratch["dtr.db"], count, schedule);
        var fired = await product.Client.GetChangesAsync().CountAsync(IsExitByTimerWhenDue);
        Report.Require(fired == count && lateness.Min() >= 0, "a timer fired early or not at all");
        return lateness;
    }

    private static List<double> WatchJournal(string file, int count, ExitSchedule schedule)
    {
        const string Sql = "SELECT persistence_id FROM dtr_journal WHERE ordering > $seen ORDER BY ordering";
        using var connection = new SqliteConnection($"Data Source={file};Mode=ReadOnly;Pooling=false");
        connection.Open();
        using var query = new SqliteCommand(Sql, connection);
        var seen = query.Parameters.AddWithValue("$seen", 0);

        var lateness = new List<double>();
        while (lateness.Count < count)
        {
            // The load wrote one row for each subject, and each exit writes another.
            seen.Value = count + lateness.Count;
            using (var rows = query.ExecuteReader())
            {
                var now = DateTimeOffset.UtcNow;
                while (rows.Read())
                {
                    lateness.Add(schedule.MillisecondsLate(rows.GetString(0), now));
                }
            }

            Thread.Sleep(PollInterval);
        }

        return lateness;
    }

    private static bool IsExitByTimerWhenDue(Change change) =>
        change is { Type: ChangeType.Deactivated, Cause: ChangeCause.Timer } && change.RecordedAt >= change.DueAt;
}
