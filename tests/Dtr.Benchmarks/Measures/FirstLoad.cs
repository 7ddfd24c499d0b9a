using Dtr.Benchmarks.Contenders;
using Dtr.Core.Subjects;
using Dtr.Harness.Processes;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;
using Google.Protobuf;

namespace Dtr.Benchmarks.Measures;

/// <summary>An empty database takes the paper's workload. The two slowest peers get only its start, which favours them.</summary>
internal static class FirstLoad
{
    private const string Rate = "subjects/s";

    public static async Task OnSqliteAsync(Report report)
    {
        var subjects = Workload.Paper(Workload.Subjects).ToList();
        report.Ratio("DTR", "stock actor, 2,000 subjects", "20x");
        report.Ratio("DTR", "limit: a journal that does nothing");
        await report.RepeatAsync(async () =>
        {
            using var scratch = new Scratch();
            await using (var product = await Product.StartAsync("--data", scratch["dtr"]))
            {
                report.Add("DTR", subjects.Count / await product.LoadAsync(subjects), Rate);
                await product.ReportCostsAsync(report);
                var copy = SqliteBackup.Copy(scratch["dtr"], scratch["copy"]);
                report.Add("DTR, all tables and indexes", (double)copy.Length / Stored(subjects), "B/record");
            }

            if (report.WithPeers)
            {
                report.Add(
                    "stock actor, 2,000 subjects",
                    2000 / await StockActors.OnSqliteAsync(scratch["stock.db"], subjects[..2000]),
                    Rate
                );
                report.Add(
                    "limit: a journal that does nothing",
                    subjects.Count / await StockActors.WithNoJournalAsync(subjects),
                    Rate
                );
                await using var raw = await SqliteDatabase.OpenAsync(scratch["raw"], default);
                report.Add("limit: raw batched inserts", subjects.Count / await InsertAsync(raw, subjects), Rate);
            }
        });
    }

    public static async Task OnPostgresAsync(Report report)
    {
        var subjects = Workload.Paper(Workload.Subjects).ToList();
        report.Ratio("DTR", "Marten, 1 a transaction, 20,000 subjects", "2x");
        report.Ratio("DTR", "Marten, 100 a transaction", "1x as a goal");
        await report.RepeatAsync(async () =>
        {
            await using (var database = await PostgresServer.NewDatabaseAsync())
            {
                await using var product = await Product.StartAsync("--database", database.Url);
                report.Add("DTR", subjects.Count / await product.LoadAsync(subjects), Rate);
                await product.ReportCostsAsync(report);
                var bytes = await database.ExecuteAsync(
                    "SELECT sum(pg_total_relation_size(relid))::bigint FROM pg_stat_user_tables"
                );
                report.Add("DTR, all tables and indexes", (double)(long)bytes / Stored(subjects), "B/record");
            }

            if (report.WithPeers)
            {
                report.Add(
                    "Marten, 1 a transaction, 20,000 subjects",
                    await MartenRateAsync(subjects[..20_000], 1),
                    Rate
                );
                report.Add("Marten, 100 a transaction", await MartenRateAsync(subjects, 100), Rate);
                await using var database = await PostgresServer.NewDatabaseAsync();
                await using var raw = await PostgresDatabase.OpenAsync(database.Url, default);
                report.Add("limit: raw batched inserts", subjects.Count / await InsertAsync(raw, subjects), Rate);
            }
        });
    }

    private static int Stored(List<FactRecord[]> subjects) => subjects.Sum(records => records.Distinct().Count());

    private static async Task<double> MartenRateAsync(List<FactRecord[]> subjects, int subjectsPerTransaction)
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var marten = await MartenStore.OpenAsync(database);
        var seconds = await marten.LoadAsync(subjects, subjectsPerTransaction);
        Report.Require(
            (long)await database.ExecuteAsync("SELECT count(*) FROM mt_events") > subjects.Count,
            "Marten stored too little"
        );
        return subjects.Count / seconds;
    }

    // The rows are made beforehand, so this is the database alone.
    private static Task<double> InsertAsync(Database database, List<FactRecord[]> subjects)
    {
        var rows = subjects.ConvertAll(records =>
            (
                records[0].Subject,
                Message: new Subject(records[0].Subject)
                    .Decide(new(1, "bench", records), DateTimeOffset.UtcNow)
                    .Entry.ToWire()
                    .ToByteArray()
            )
        );
        return Report.SecondsAsync(async () =>
        {
            foreach (var batch in rows.Chunk(1000))
            {
                await database.WriteAsync(
                    WriteLock.None,
                    session =>
                        session.QueryEachAsync(
                            "INSERT INTO dtr_journal (deleted, persistence_id, sequence_number, created, message) {rows}",
                            _ => 0,
                            batch.Column(_ => false),
                            batch.Column(row => row.Subject),
                            batch.Column(_ => 1L),
                            batch.Column(_ => 1L),
                            batch.Column(row => row.Message)
                        ),
                    default
                );
            }
        });
    }
}
