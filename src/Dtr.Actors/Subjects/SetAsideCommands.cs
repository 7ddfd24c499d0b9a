using Akka.Actor;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>What an operator can do for a subject whose journal has a damaged row.</summary>
internal sealed class SetAsideCommands(
    Ingress ingress,
    Database database,
    Projection projection,
    IActorRef gateway,
    NodeContext node
)
{
    private readonly JournalReader _journals = new(database);

    /// <summary>Brings the subject back. Null if there is no such subject.</summary>
    public Task<MendResult?> MendAsync(string subject, MendOrder order, CancellationToken cancellation) =>
        ingress.RunAsync(new Workload.Hold(), deadline => ApplyMendAsync(subject, order, deadline), cancellation);

    /// <summary>Part of a hold that is already through the ingress. The state is what the targets are told.</summary>
    public async Task<HoldResult> HoldAsync(string subject, HoldOrder order, CancellationToken deadline)
    {
        if (!order.Holds)
        {
            throw new DtrException(
                $"The subject {Text.Quote(subject)} is set aside, so its hold cannot be lifted. Run dtr mend first."
            );
        }

        RequireCurrentMembers();
        var command = new HoldSetAside(subject, order, await LastInFeedAsync(subject, deadline));
        await SubjectGateway.AskAsync(gateway, [command], deadline);

        if (await LastInFeedAsync(subject, deadline) is not { State.Held: true } announced)
        {
            throw RequestRefusedException.Unavailable("the hold is not in the feed yet");
        }

        return new HoldResult(new SubjectState(subject, announced.State, scheduled: []), sourceHolds: []);
    }

    private static void RequireReadableOrDiscarded(SubjectJournal journal, MendOrder order)
    {
        var unreadable = journal.DamagedRows.Where(row => row.Readable is null).Select(row => row.SequenceNumber);
        if (unreadable.Any() && !order.Discards)
        {
            throw new DtrException(
                $"The journal of {Text.Quote(journal.Subject)} still cannot be read at sequence_number "
                    + $"{string.Join(", ", unreadable)}. Copy that row of dtr_journal from a backup "
                    + "and run this again, or give the row up with --discard and send the subject's records again."
            );
        }
    }

    private async Task<MendResult?> ApplyMendAsync(string askedSubject, MendOrder asked, CancellationToken deadline)
    {
        var subject = Arguments.Id("subject", askedSubject);
        var order = asked with { By = Arguments.Id("operator's name", asked.By) };
        await projection.CatchUpAsync(deadline);
        var journal = await _journals.ReadAsync(subject, deadline);
        if (journal is { IsSetAside: true })
        {
            RequireReadableOrDiscarded(journal, order);
            RequireCurrentMembers();
            var schedule = await database.ReadAsync(session => ScheduleTable.OfAsync(session, subject), deadline);
            var command = new MendSubject(
                subject,
                order with
                {
                    KnownSchedule = schedule,
                },
                await LastInFeedAsync(subject, deadline)
            );
            await SubjectGateway.AskAsync(gateway, [command], deadline);
            await projection.CatchUpAsync(deadline);
            journal = await _journals.ReadAsync(subject, deadline);
        }

        if (journal is { IsSetAside: true })
        {
            // The actor had been awake since before the damage. It has now gone to sleep, and will read it next time.
            throw RequestRefusedException.Unavailable("the subject is reading its journal again");
        }

        // Also for a subject that is still listed, but whose journal is whole.
        await database.WriteAsync(WriteLock.None, session => DamageTable.MarkMendedAsync(session, subject), deadline);
        if (journal is null)
        {
            return null;
        }

        var own = journal.Entries.Find(entry => entry.Mend is not null && entry.Stored.Id == order.Id);
        return new MendResult(journal.StateAt(journal.HorizonAt(node.Clock.GetUtcNow())), own?.Mend);
    }

    private void RequireCurrentMembers()
    {
        if (node.Health.Cluster.HasOlderMembers)
        {
            throw new DtrException(
                "A node of an older release is in the cluster, and cannot deal with a damaged journal. "
                    + "Upgrade it first."
            );
        }
    }

    private async Task<Change?> LastInFeedAsync(string subject, CancellationToken deadline)
    {
        await projection.CatchUpAsync(deadline);
        return await database.ReadAsync(session => ChangeTable.LastOfAsync(session, subject), deadline);
    }
}
