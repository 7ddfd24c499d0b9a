using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>A time during which someone has access only with an import, or only without it.</summary>
internal sealed record AccessChange(string Subject, bool Gains, Period Period);

/// <summary>The records that bring a node in line with an export, and what they would do. It changes nothing itself.</summary>
internal sealed class ImportPlan(HrExport export, Mapping mapping, Findings findings)
{
    private readonly HashSet<ListedPerson> _compared = [];
    private readonly LookAlikes _lookAlikes = new(export, findings);

    public List<FactRecord> Records { get; } = [];

    /// <summary>From the export's time on, with other sources and holds taken into account.</summary>
    public List<AccessChange> Access { get; } = [];

    /// <summary>How many of the export's people each other source has.</summary>
    public Dictionary<string, int> Overlaps { get; } = [];

    public List<string> Missing { get; } = [];

    public int Changed { get; private set; }

    /// <summary>People to whom this source gave access at the export's time.</summary>
    public int Active { get; private set; }

    /// <summary>Those of them whose access from this source ends or is shortened. For an empty export, future joiners too.</summary>
    public int Deactivations { get; private set; }

    /// <summary>People who get access because an exit is withdrawn, or is moved from the past to the future.</summary>
    public int Reactivations { get; private set; }

    /// <summary>Takes one subject that the node knows, with the winner of each of its facts.</summary>
    public void Compare(string subject, IReadOnlyList<FactRecord> winners)
    {
        var facts = new SourceFacts(subject, mapping, winners);
        var before = AccessOf(facts.Known.Values);
        if (export.People.TryGetValue(subject, out var person))
        {
            _compared.Add(person);
            person.HasRejectedRow |= MayHaveRejectedRow(facts);
            ReviseListed(facts, person);
            foreach (
                var other in winners
                    .Select(SourceFacts.SourceOf)
                    .OfType<string>()
                    .Distinct()
                    .Where(source => source != mapping.Source)
            )
            {
                Overlaps[other] = Overlaps.GetValueOrDefault(other) + 1;
            }
        }
        else
        {
            _lookAlikes.Check(subject);
            if (before.Count > 0 && !MayHaveRejectedRow(facts))
            {
                ReviseMissing(facts);
            }
        }

        var isActive = before.Exists(period => period.Holds(mapping.AsOf));
        Active += isActive ? 1 : 0;
        if (facts.Revisions.Count > 0)
        {
            Tally(facts, winners, before, isActive);
        }
    }

    /// <summary>Takes the people whom the node does not know.</summary>
    public void Finish()
    {
        foreach (var (subject, _) in export.People.Where(listed => !_compared.Contains(listed.Value)))
        {
            Compare(subject, []);
        }

        findings.SumUp();
    }

    private void ReviseListed(SourceFacts facts, ListedPerson person)
    {
        if (mapping.Log is { } log)
        {
            LogRules.Listed(facts, person, log.IsComplete);
        }
        else
        {
            new RosterRules(facts, mapping, findings).Listed(person);
        }
    }

    // A log of recent actions lists few people, and misses nobody.
    private void ReviseMissing(SourceFacts facts)
    {
        if (mapping.Log is { IsComplete: false })
        {
            return;
        }

        Missing.Add(facts.Subject);
        findings.Warn(
            "who are missing",
            $"{Text.Quote(facts.Subject)} is missing from {export.File}, {(mapping.EndsTheMissing ? "and so loses access" : "and keeps access. To end it, use --missing end")}"
        );
        if (mapping.Log is not null)
        {
            LogRules.CancelAllBut(facts, []);
        }
        else if (mapping.EndsTheMissing)
        {
            new RosterRules(facts, mapping, findings).Missing();
        }
    }

    private bool MayHaveRejectedRow(SourceFacts facts) =>
        export.PossibleIds.Contains(facts.Subject)
        || facts.Known.Values.Any(fact =>
            (mapping.Log is not null || fact.Operation is Operation.Hire or Operation.Rehire)
            && export.DatesWithoutId.Contains(fact.EffectiveAt)
        );

    private void Tally(SourceFacts facts, IReadOnlyList<FactRecord> winners, List<Period> before, bool isActive)
    {
        var revisions = facts.Revisions.Values;
        Records.AddRange(revisions);
        Changed++;

        var after = AccessOf(facts.Known.Values.Concat(revisions));
        Deactivations += (isActive || export.RowCount == 0) && Period.Except(before, after).Any() ? 1 : 0;
        Reactivations += revisions.Any(UndoesExit) && Period.Except(after, before).Any() ? 1 : 0;

        (before, after) =
            winners.Count == facts.Known.Count
                ? (before, after)
                : (AccessOf(winners), AccessOf(winners.Concat(revisions)));
        Access.AddRange(
            Period.Except(before, after).Select(period => new AccessChange(facts.Subject, Gains: false, period))
        );
        Access.AddRange(
            Period.Except(after, before).Select(period => new AccessChange(facts.Subject, Gains: true, period))
        );

        bool UndoesExit(FactRecord revision) =>
            facts.Known.GetValueOrDefault(revision.FactId)
                is { Operation: Operation.Terminate, State: RecordState.Active } exit
            && (
                revision is not { Operation: Operation.Terminate, State: RecordState.Active }
                || (exit.EffectiveAt <= mapping.AsOf && revision.EffectiveAt > mapping.AsOf)
            );
    }

    private List<Period> AccessOf(IEnumerable<FactRecord> records) =>
        [.. Period.Except(Timeline.Of(records).PeriodsOfAccess(), [new(DateTimeOffset.MinValue, mapping.AsOf)])];
}
