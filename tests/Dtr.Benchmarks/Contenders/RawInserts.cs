using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Google.Protobuf;

namespace Dtr.Benchmarks.Contenders;

/// <summary>The database alone: the journal's rows are made beforehand, and only inserting them is timed.</summary>
internal static class RawInserts
{
    private const int RowsPerTransaction = 1000;

    /// <summary>Returns the seconds that it took.</summary>
    public static Task<double> LoadAsync(Database database, List<FactRecord[]> subjects)
    {
        var rows = subjects.ConvertAll(RowOf);
        return Report.SecondsAsync(async () =>
        {
            foreach (var batch in rows.Chunk(RowsPerTransaction))
            {
                await InsertAsync(database, batch);
            }
        });
    }

    private static Row RowOf(FactRecord[] records)
    {
        var id = records[0].Subject;
        var decision = new Subject(id).Decide(Workload.Submission(records), DateTimeOffset.UtcNow);
        return new Row(id, decision.Entry.ToWire().ToByteArray());
    }

    private static async Task InsertAsync(Database database, Row[] batch)
    {
        const string Sql =
            "INSERT INTO dtr_journal (deleted, persistence_id, sequence_number, created, message) {rows}";
        await database.WriteAsync(
            WriteLock.None,
            session =>
                session.QueryEachAsync(
                    Sql,
                    _ => 0,
                    batch.Column(_ => false),
                    batch.Column(row => row.Subject),
                    batch.Column(_ => 1L),
                    batch.Column(_ => 1L),
                    batch.Column(row => row.Message)
                ),
            CancellationToken.None
        );
    }

    private readonly record struct Row(string Subject, byte[] Message);
}
