using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;

namespace Dtr.Provisioning.Accounts;

/// <summary>What a subject's journal says of why it has no access.</summary>
internal sealed class DeactivationCause(SubjectJournal journal)
{
    private static readonly TimeSpan FairNotice = TimeSpan.FromDays(1);

    // The one that announced the first of the changes without access that the journal ends with.
    private readonly Entry? _entry = journal
        .Entries.Where(entry => entry.Change is not null)
        .Reverse()
        .TakeWhile(entry => entry.Change is { State.Active: false })
        .LastOrDefault();

    public bool IsOperatorsHold =>
        journal.Entries is [.., var last]
        && Timeline.Of(journal.Records).FoldTo(last.Horizon).Held.Contains(OperatorFacts.Engagement);

    /// <summary>Whether it fell due a day or more after DTR was told, so that anyone could see it coming.</summary>
    public bool WasForeseeable =>
        _entry?.Change?.DueAt is { } dueAt
        && journal.Entries.Exists(entry =>
            entry.RecordedAt <= dueAt - FairNotice && entry.Stored.Records.Intersect(Records).Any()
        );

    /// <summary>The records that brought it about.</summary>
    public IReadOnlyList<FactRecord> Records
    {
        get
        {
            if (_entry?.Change?.DueAt is not { } dueAt)
            {
                return _entry?.Stored.Records ?? [];
            }

            var winners = Timeline.WinnersOf(journal.KnownAt(_entry.RecordedAt).Records);
            return
            [
                .. winners.Where(fact =>
                    fact.EffectiveAt == dueAt
                    && fact is { State: RecordState.Active, Operation: Operation.Terminate or Operation.Suspend }
                ),
            ];
        }
    }
}
