using Dtr.Actors.Requests;
using Dtr.Core.Explanations;
using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Subjects;

/// <summary>Answers from the journal, through the pure core. No actor is woken, and all that was acknowledged is seen.</summary>
internal sealed class SubjectQueries(Database database, TimeProvider clock)
{
    private const int HistoryPageBytes = 8 * 1024 * 1024;

    public async Task<Wire.StatePage> ShowAsync(Wire.SubjectQuery query, CancellationToken cancellation) =>
        await ReadAsync(query, cancellation) is var (journal, horizon)
            ? new() { States = { journal.StateAt(horizon).ToWire() } }
            : new();

    public async Task<Wire.HistoryPage> HistoryAsync(Wire.SubjectQuery query, CancellationToken cancellation)
    {
        var page = new Wire.HistoryPage();
        if (await ReadAsync(query, cancellation) is var (journal, horizon))
        {
            var (history, bytes) = (Explainer.Explain(journal, horizon), 0L);
            page.Records.AddRange(
                history
                    .Skip(query.Skip)
                    .Select(item => item.ToWire())
                    .TakeWhile(item => (bytes += item.CalculateSize()) <= HistoryPageBytes)
            );
            page.More = bytes > HistoryPageBytes;
        }

        return page;
    }

    public async Task<Wire.StatePage> ExportAsync(Wire.ExportQuery query, CancellationToken cancellation)
    {
        var (at, now) = (Arguments.Time(query.HasAt, query.At), clock.GetUtcNow());
        var page = await database.ReadAsync(
            session => JournalTable.PageAsync(session, Arguments.Position(query.After)),
            cancellation
        );
        return new()
        {
            States = { page.Subjects.Select(journal => journal.StateAt(at ?? journal.HorizonAt(now)).ToWire()) },
            More = page.Last is not null,
        };
    }

    private async Task<(SubjectJournal Journal, DateTimeOffset Horizon)?> ReadAsync(
        Wire.SubjectQuery query,
        CancellationToken cancellation
    )
    {
        var subject = Arguments.Id("subject", query.Subject);
        var journal = (await database.ReadAsync(session => JournalTable.ReadAsync(session, subject), cancellation))[0];
        return journal.Entries.Count == 0
            ? null
            : (
                journal.KnownAt(Arguments.Time(query.HasKnownAt, query.KnownAt)),
                Arguments.Time(query.HasAt, query.At) ?? journal.HorizonAt(clock.GetUtcNow())
            );
    }
}
