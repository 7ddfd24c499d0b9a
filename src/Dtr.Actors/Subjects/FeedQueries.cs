using Dtr.Actors.Requests;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>
/// What has changed and what is to come, from the derived tables once they hold all that was acknowledged.
/// </summary>
internal sealed class FeedQueries(Ingress ingress, Database database, Projection projection)
{
    public Task<Page<Change>> GetChangesAsync(ChangeQuery query, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => ReadChangesAsync(query, deadline), cancellation);

    public Task<Page<ScheduledAction>> GetUpcomingAsync(UpcomingQuery query, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => ReadUpcomingAsync(query, deadline), cancellation);

    /// <summary>Also says what each action will do, for which it reads each subject's journal.</summary>
    public Task<Page<UpcomingAction>> GetUpcomingWithEffectsAsync(
        UpcomingQuery query,
        CancellationToken cancellation
    ) => ingress.QueryAsync(deadline => ReadEffectsAsync(query, deadline), cancellation);

    private static ScheduledAction LastSeenAction(string cursor)
    {
        var action = UpcomingCursor.Decode(cursor);
        Arguments.CheckPosition(action.FactId);
        Arguments.CheckPosition(action.Subject);
        return action;
    }

    private static UpcomingAction WithEffect(ScheduledAction action, Timeline timeline)
    {
        var before = timeline.FoldTo(action.EffectiveAt.AddTicks(-1)).State;
        var after = timeline.FoldTo(action.EffectiveAt).State;
        return new UpcomingAction(action, HadAccess: before.Active, after);
    }

    private async Task<Page<Change>> ReadChangesAsync(ChangeQuery query, CancellationToken deadline)
    {
        var subject = query.Subject is null ? null : Arguments.Id("subject", query.Subject);
        var after = Arguments.FeedCursor(query.After);
        var limit = Arguments.PageSize(query.Limit);
        await projection.CatchUpAsync(deadline);

        if (after > await database.ReadAsync(ChangeTable.HeadAsync, deadline))
        {
            throw new DtrException(
                $"The cursor {after} is past the end of the feed. "
                    + "It comes from another database, or from before a restore: read the feed from its start."
            );
        }

        return await database.ReadAsync(session => ChangeTable.AfterAsync(session, after, subject, limit), deadline);
    }

    private async Task<Page<ScheduledAction>> ReadUpcomingAsync(UpcomingQuery query, CancellationToken deadline)
    {
        var after = query.After is null ? null : LastSeenAction(query.After);
        var until = query.Until ?? DateTimeOffset.MaxValue;
        var limit = Arguments.PageSize(query.Limit);
        await projection.CatchUpAsync(deadline);

        var found = await database.ReadAsync(
            session => ScheduleTable.UpcomingAsync(session, after, until, limit + 1),
            deadline
        );
        var actions = found.Take(limit).ToList();
        var next = found.Count > limit ? UpcomingCursor.Encode(actions[^1]) : null;
        return new Page<ScheduledAction>(actions, next);
    }

    private async Task<Page<UpcomingAction>> ReadEffectsAsync(UpcomingQuery query, CancellationToken deadline)
    {
        var page = await ReadUpcomingAsync(query, deadline);
        string[] subjects = [.. page.Items.Select(action => action.Subject).Distinct()];
        var journals = await new JournalReader(database).ReadAsync(subjects, deadline);
        var timelines = journals.ToDictionary(journal => journal.Subject, journal => Timeline.Of(journal.Records));
        var upcoming = page.Items.Select(action => WithEffect(action, timelines[action.Subject]));
        return new Page<UpcomingAction>([.. upcoming], page.Next);
    }
}
