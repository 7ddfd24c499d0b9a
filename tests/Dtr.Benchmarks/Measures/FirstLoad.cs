using Dtr.Benchmarks.Contenders;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Benchmarks.Measures;

/// <summary>
/// An empty database takes the paper's workload. The two slowest peers get only its start, which favours them.
/// </summary>
internal sealed class FirstLoad(Report report)
{
    private const string Dtr = "DTR";
    private const string StockActor = "stock actor, 2,000 subjects";
    private const string NoJournal = "limit: a journal that does nothing";
    private const string Inserts = "limit: raw batched inserts";
    private const string MartenSingly = "Marten, 1 a transaction, 20,000 subjects";
    private const string MartenBatched = "Marten, 100 a transaction";

    private readonly List<FactRecord[]> _subjects = [.. Workload.Paper(Workload.Subjects)];

    public static Task OnSqliteAsync(Report report)
    {
        report.Ratio(Dtr, StockActor, "20x");
        report.Ratio(Dtr, NoJournal);
        return report.RepeatAsync(new FirstLoad(report).OnceOnSqliteAsync);
    }

    public static Task OnPostgresAsync(Report report)
    {
        report.Ratio(Dtr, MartenSingly, "2x");
        report.Ratio(Dtr, MartenBatched, "1x as a goal");
        return report.RepeatAsync(new FirstLoad(report).OnceOnPostgresAsync);
    }

    private async Task OnceOnSqliteAsync()
    {
        using var scratch = new Scratch();
        await using (var product = await Product.StartAsync("--data", scratch["dtr"]))
        {
            await MeasureProductAsync(product);
            var copy = SqliteBackup.Copy(scratch["dtr"], scratch["copy"]);
            AddSize(copy.Length);
        }

        if (!report.WithPeers)
        {
            return;
        }

        await MeasureAsync(StockActor, _subjects[..2000], subjects =>
            StockActors.OnSqliteAsync(scratch["stock.db"], subjects)
        );
        await MeasureAsync(NoJournal, _subjects, StockActors.WithNoJournalAsync);

        await using var raw = await SqliteDatabase.OpenAsync(scratch["raw"], default);
        await MeasureAsync(Inserts, _subjects, subjects => RawInserts.LoadAsync(raw, subjects));
    }

    private async Task OnceOnPostgresAsync()
    {
        const string TotalBytes = "SELECT sum(pg_total_relation_size(relid))::bigint FROM pg_stat_user_tables";
        await using (var database = await PostgresServer.NewDatabaseAsync())
        {
            await using var product = await Product.StartAsync("--database", database.Url);
            await MeasureProductAsync(product);
            AddSize((long)await database.ExecuteAsync(TotalBytes));
        }

        if (!report.WithPeers)
        {
            return;
        }

        await MeasureMartenAsync(MartenSingly, _subjects[..20_000], subjectsPerTransaction: 1);
        await MeasureMartenAsync(MartenBatched, _subjects, subjectsPerTransaction: 100);

        await using var empty = await PostgresServer.NewDatabaseAsync();
        await using var raw = await PostgresDatabase.OpenAsync(empty.Url, default);
        await MeasureAsync(Inserts, _subjects, subjects => RawInserts.LoadAsync(raw, subjects));
    }

    private async Task MeasureProductAsync(Product product)
    {
        await MeasureAsync(Dtr, _subjects, product.LoadAsync);
        await product.ReportCostsAsync(report);
    }

    private async Task MeasureMartenAsync(string name, List<FactRecord[]> subjects, int subjectsPerTransaction)
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var marten = await MartenStore.OpenAsync(database);
        await MeasureAsync(name, subjects, all => marten.LoadAsync(all, subjectsPerTransaction));

        var stored = (long)await database.ExecuteAsync("SELECT count(*) FROM mt_events");
        Report.Require(stored > subjects.Count, "Marten stored too little");
    }

    /// <param name="load">Returns the seconds that it took.</param>
    private async Task MeasureAsync(
        string name,
        List<FactRecord[]> subjects,
        Func<List<FactRecord[]>, Task<double>> load
    )
    {
        var seconds = await load(subjects);
        report.Add(name, subjects.Count / seconds, "subjects/s");
    }

    private void AddSize(long bytes)
    {
        var stored = _subjects.Sum(records => records.Distinct().Count());
        report.Add("DTR, all tables and indexes", (double)bytes / stored, "B/record");
    }
}
