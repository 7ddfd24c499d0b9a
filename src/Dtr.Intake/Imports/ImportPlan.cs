using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

/// <summary>
/// The records that bring a node in line with an export, and what they would do. It changes nothing itself.
/// It is made by a <see cref="Compare"/> for each subject that the node knows, and then <see cref="Finish"/>.
/// </summary>
internal sealed class ImportPlan(HrExport export, Mapping mapping, Findings findings)
{
    private readonly HashSet<ListedPerson> _compared = [];
    private readonly LookAlikes _lookAlikes = new(export, findings);

    public List<FactRecord> Records { get; } = [];

    /// <summary>From the export's time on, with other sources and holds taken into account.</summary>
    public List<AccessChange> Access { get; } = [];

    /// <summary>By this source alone, which is what the guard looks at.</summary>
    public PlanEffects Effects { get; } = new();

    /// <summary>How many of the export's people each other source has.</summary>
    public Dictionary<string, int> Overlaps { get; } = [];

    /// <summary>How many of the export's people any other source has.</summary>
    public int InOtherSources { get; private set; }

    /// <summary>People who have access from this source, now or later, and are not in the export.</summary>
    public List<string> Missing { get; } = [];

    /// <summary>People for whom there are records.</summary>
    public int Changed { get; private set; }

    /// <summary>People to whom this source gave access at the export's time.</summary>
    public int Active { get; private set; }

    /// <summary>People whose records follow from the file's last cell, or from rows that it does not have.</summary>
    public List<string> ChangedByFileEnd { get; } = [];

    /// <summary>Statuses that would have revived someone, and so are not remembered as seen.</summary>
    public HashSet<string> DoubtedStatuses { get; } = new(StringComparer.OrdinalIgnoreCase);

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
            if (winners.Count > facts.Known.Count)
            {
                CountOverlaps(winners);
            }
        }
        else
        {
            _lookAlikes.WarnIfLikeListed(subject);
            if (before.Count > 0)
            {
                ReviseUnlisted(facts);
            }
        }

        if (before.Exists(period => period.Holds(mapping.AsOf)))
        {
            Active++;
        }

        if (facts.Revisions.Count > 0)
        {
            AddRevisions(facts, winners);
        }
    }

    /// <summary>Takes a subject whose facts cannot be read. Nothing is planned for it.</summary>
    public void PassOver(string subject)
    {
        var trouble = $"subject {Text.Quote(subject)} {SubjectSetAsideException.Cause}";
        if (export.People.TryGetValue(subject, out var person))
        {
            _compared.Add(person);
            findings.Reject(subject, $"{export.File}: the {trouble}");
        }
        else if (mapping.EndsTheMissing)
        {
            var warning = $"The {trouble}. If it is missing from {export.File}, it keeps its access until then";
            findings.WarnOfKind("who are set aside", subject, warning);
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
            LogRules.ReviseListed(facts, person, log.IsComplete);
            new LogDoubts(facts, person, mapping.AsOf, findings).Report();
            return;
        }

        var stints = Stint.AllOf(facts, mapping.AsOf);
        foreach (var doubt in new RosterDoubts(stints, mapping.AsOf).Of(person))
        {
            findings.Reject(facts.Subject, doubt.Message);
            person.Rows.Remove(doubt.Row);
            person.HasRejectedRow = true;
            if (doubt.Row.DoubtfulStatus is { } status)
            {
                DoubtedStatuses.Add(status.Value);
            }
        }

        new RosterRules(facts, stints, mapping.AsOf, findings).ReviseListed(person);
    }

    private void ReviseUnlisted(SourceFacts facts)
    {
        if (!MayHaveRejectedRow(facts))
        {
            ReviseMissing(facts);
        }
        else if (mapping.EndsTheMissing && !export.PossibleIds.Contains(facts.Subject))
        {
            findings.NeedAttention(
                facts.Subject,
                $"{Text.Quote(facts.Subject)} is not in {export.File}, but keeps access, since a row with their date "
                    + "was rejected for its id and may be theirs. Mend that row, or hold them if they have left"
            );
        }
    }

    private void ReviseMissing(SourceFacts facts)
    {
        // A log of recent actions lists few people, and misses nobody.
        if (mapping.Log is { IsComplete: false })
        {
            return;
        }

        Missing.Add(facts.Subject);
        var result = mapping.EndsTheMissing ? "and so loses access" : "and keeps access. To end it, use --missing end";
        findings.WarnOfKind(
            "who are missing",
            facts.Subject,
            $"{Text.Quote(facts.Subject)} is missing from {export.File}, {result}"
        );
        if (mapping.Log is not null)
        {
            LogRules.ReviseMissing(facts);
        }
        else if (mapping.EndsTheMissing)
        {
            new RosterRules(facts, Stint.AllOf(facts, mapping.AsOf), mapping.AsOf, findings).ReviseMissing();
        }
    }

    /// <summary>Whether a row whose id could not be read may be this person's.</summary>
    private bool MayHaveRejectedRow(SourceFacts facts) =>
        export.PossibleIds.Contains(facts.Subject) || facts.Known.Values.Any(HasDateOfRowWithoutId);

    // A roster's row is known by its start, and a log's by the date of any action.
    private bool HasDateOfRowWithoutId(FactRecord fact)
    {
        var isStart = fact.Operation is Operation.Hire or Operation.Rehire;
        return (isStart || mapping.Log is not null) && export.DatesWithoutId.Contains(fact.EffectiveAt);
    }

    private void CountOverlaps(IReadOnlyList<FactRecord> winners)
    {
        var sources = winners.Select(ImportedFacts.SourceOf).OfType<string>().Distinct();
        var isInOther = false;
        foreach (var other in sources.Where(source => source != mapping.Source))
        {
            Overlaps[other] = Overlaps.GetValueOrDefault(other) + 1;
            isInOther = true;
        }

        InOtherSources += isInOther ? 1 : 0;
    }

    private void AddRevisions(SourceFacts facts, IReadOnlyList<FactRecord> winners)
    {
        var revisions = facts.Revisions.Values;
        Records.AddRange(revisions);
        Changed++;
        if (facts.IsRevisedForAbsence || facts.Subject == export.Cut?.SubjectOfLastCell)
        {
            ChangedByFileEnd.Add(facts.Subject);
        }

        // The guard looks at this source alone, and the preview at the whole person.
        var change = new PersonChange(facts, mapping.AsOf);
        Effects.Add(change);

        var hasOtherFacts = winners.Count != facts.Known.Count;
        if (hasOtherFacts)
        {
            AddAccessChanges(facts.Subject, AccessOf(winners), AccessOf(winners.Concat(revisions)));
        }
        else
        {
            AddAccessChanges(facts.Subject, change.Before, change.After);
        }
    }

    private void AddAccessChanges(string subject, List<Period> before, List<Period> after)
    {
        foreach (var lost in Period.Except(before, after))
        {
            Access.Add(new AccessChange(subject, Gains: false, lost));
        }

        foreach (var gained in Period.Except(after, before))
        {
            Access.Add(new AccessChange(subject, Gains: true, gained));
        }
    }

    /// <summary>The access that these records give from the export's time on.</summary>
    private List<Period> AccessOf(IEnumerable<FactRecord> records) =>
        PersonChange.Since(mapping.AsOf, Timeline.Of(records).PeriodsOfAccess());
}
