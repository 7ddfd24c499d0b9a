using Dtr.Actors.Requests;
using Dtr.Core.Reconciliation;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Subjects;

/// <summary>Answers from the derived tables, once they hold all that was acknowledged.</summary>
internal sealed class FeedQueries(Database database, Projection projection)
{
    public async Task<Wire.ActionPage> UpcomingAsync(Wire.UpcomingQuery query, CancellationToken cancellation)
    {
        var (until, limit) = (
            Arguments.Time(query.HasUntil, query.Until) ?? DateTimeOffset.MaxValue,
            Arguments.PageSize(query.Limit)
        );
        ScheduledAction? after = null;
        if (query.After is { } last)
        {
            _ = (Arguments.Time(true, last.EffectiveAt), Arguments.Position(last.FactId));
            after = last.ToModel(Arguments.Position(last.Subject));
        }

        await projection.CatchUpAsync(cancellation);
        var actions = await database.ReadAsync(
            session => ScheduleTable.UpcomingAsync(session, after, until, limit + 1),
            cancellation
        );
        var page = actions.Take(limit).ToList();
        return new()
        {
            Actions = { page.Select(action => action.ToWire()) },
            Effects = { query.WithEffects ? await EffectsAsync(page, cancellation) : [] },
            More = actions.Count > limit,
        };
    }

    public async Task<Wire.ChangePage> ChangesAsync(Wire.ChangesQuery query, CancellationToken cancellation)
    {
        var subject = query.HasSubject ? Arguments.Id("subject", query.Subject) : null;
        var after = Arguments.Cursor(query.After);
        await projection.CatchUpAsync(cancellation);
        var (changes, more) = await database.ReadAsync(
            async session =>
                after <= await ChangeTable.HeadAsync(session)
                    ? await ChangeTable.AfterAsync(session, after, subject, Arguments.PageSize(query.Limit))
                    : throw new DtrException(
                        $"The cursor {after} is past the end of the feed. It comes from another database, or from before a restore: read the feed from its start."
                    ),
            cancellation
        );
        return new() { Changes = { changes.Select(change => change.ToWire()) }, More = more };
    }

    private async Task<IEnumerable<Wire.ActionEffect>> EffectsAsync(
        List<ScheduledAction> actions,
        CancellationToken cancellation
    )
    {
        var journals = await database.ReadAsync(
            session => JournalTable.ReadAsync(session, [.. actions.Select(action => action.Subject).Distinct()]),
            cancellation
        );
        var timelines = journals.ToDictionary(journal => journal.Subject, journal => Timeline.Of(journal.Records));
        return actions.Select(action => new Wire.ActionEffect
        {
            HadAccess = timelines[action.Subject].FoldTo(action.EffectiveAt.AddTicks(-1)).State.Active,
            State = timelines[action.Subject].FoldTo(action.EffectiveAt).State.ToWire(),
        });
    }
}
