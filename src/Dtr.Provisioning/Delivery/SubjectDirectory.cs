using Dtr.Core.Reconciliation;
using Dtr.Provisioning.Accounts;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>Answers the planner's questions about other subjects.</summary>
internal sealed class SubjectDirectory(string target, AccountPolicy policy, Database database, TimeProvider clock)
    : IDisposable
{
    private static readonly TimeSpan LongestWaitForTimers = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly NameIndex _names = new(policy.ClaimAttributes, database);
    private readonly Projection _projection = new(database);

    /// <param name="asker">The subject whose plan it is.</param>
    public async Task<IReadOnlyList<SubjectChanges>> AnswerAsync(
        SubjectQuestion question,
        SubjectChanges asker,
        CancellationToken cancellation
    )
    {
        if (question is SubjectQuestion.WithFacts asked)
        {
            return [await WithFactsAsync(asked.Subject, asker, cancellation)];
        }

        if (IsAboutHandover(question, asker))
        {
            await WaitForTimersAsync(asker.Last, cancellation);
        }

        var subjects = await FindAsync(question, asker, cancellation);
        return subjects.Count == 0 ? [] : await ReadAsync(subjects, cancellation);
    }

    public void Dispose() => _names.Dispose();

    private Task<List<SubjectChanges>> ReadAsync(List<string> subjects, CancellationToken cancellation) =>
        database.ReadAsync(session => SubjectReader.ReadAsync(session, target, subjects), cancellation);

    private async Task<SubjectChanges> WithFactsAsync(string id, SubjectChanges asker, CancellationToken cancellation)
    {
        var found = id == asker.Subject ? [asker] : await ReadAsync([id], cancellation);
        var subject = found[0];
        var journals = await database.ReadAsync(session => JournalTable.ReadAsync(session, [id]), cancellation);
        var facts = journals
            .SelectMany(journal => Timeline.WinnersOf(journal.Records))
            .Where(fact => fact.State == RecordState.Active && fact.EffectiveAt <= subject.Last.RecordedAt);
        return subject with { Facts = [.. facts] };
    }

    private async Task<List<string>> FindAsync(
        SubjectQuestion question,
        SubjectChanges asker,
        CancellationToken cancellation
    )
    {
        switch (question)
        {
            case SubjectQuestion.Named named:
                return [named.Subject];
            case SubjectQuestion.LinkedTo linked:
                var owner = await database.ReadAsync(
                    session => AccountTable.OwnerAsync(session, target, linked.Account),
                    cancellation
                );
                return owner is null ? [] : [owner];
            default:
                // A leaver must not lose sight of a namesake whose hire came in the same batch.
                if (!asker.Last.State.Active)
                {
                    await _projection.CatchUpAsync(cancellation);
                }

                var (attribute, value) = (SubjectQuestion.With)question;
                var holders = await _names.HoldersAsync(attribute, value, cancellation);
                return [.. holders.Where(holder => holder != asker.Subject)];
        }
    }

    private bool IsAboutHandover(SubjectQuestion question, SubjectChanges asker) =>
        question switch
        {
            SubjectQuestion.With with => with.Attribute == policy.FormerIdAttribute,
            SubjectQuestion.Named named => named.Subject == asker.ValueOf(policy.FormerIdAttribute),
            _ => false,
        };

    // One subject may end at the very instant at which its successor starts, and their timers fire moments apart.
    private async Task WaitForTimersAsync(Change change, CancellationToken cancellation)
    {
        await _projection.CatchUpAsync(cancellation);
        while (change.DueAt is { } dueAt && clock.GetUtcNow() < change.RecordedAt + LongestWaitForTimers)
        {
            var unfired = await database.ReadAsync(
                session => ScheduleTable.DueAsync(session, dueAt, limit: 1),
                cancellation
            );
            if (unfired is [])
            {
                return;
            }

            await Task.Delay(PollInterval, clock, cancellation);
            await _projection.CatchUpAsync(cancellation);
        }
    }
}
