using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

/// <summary>
/// One source's facts about one person, and the revisions that an import makes to them. What is already so is not
/// revised. A fact's id is <c>import:SOURCE:NAME</c>.
/// </summary>
internal sealed class SourceFacts(string subject, Mapping mapping, IEnumerable<FactRecord> winners)
{
    private readonly string _prefix = $"{ImportedFacts.Prefix}{mapping.Source}:";

    public string Subject => subject;

    /// <summary>The winners before this import, cancelled ones too.</summary>
    public Dictionary<string, FactRecord> Known { get; } =
        winners.Where(winner => ImportedFacts.IsFrom(winner, mapping.Source)).ToDictionary(winner => winner.FactId);

    /// <summary>What this import would store, by fact id.</summary>
    public Dictionary<string, FactRecord> Revisions { get; } = [];

    /// <summary>Whether a revision follows from a row that is not there, and so needs the file to be whole.</summary>
    public bool IsRevisedForAbsence { get; private set; }

    public string NameOf(FactRecord fact) => fact.FactId[_prefix.Length..];

    /// <summary>The fact as this import has left it so far. Null if it is unknown or cancelled.</summary>
    public FactRecord? Find(string name)
    {
        var factId = _prefix + name;
        var fact = Revisions.GetValueOrDefault(factId) ?? Known.GetValueOrDefault(factId);
        return fact?.State == RecordState.Active ? fact : null;
    }

    /// <summary>The fact before this import, cancelled or not.</summary>
    public FactRecord? FindKnown(string name) => Known.GetValueOrDefault(_prefix + name);

    /// <summary>The facts as this import has left them so far.</summary>
    public Timeline RevisedTimeline() => Timeline.Of(Known.Values.Concat(Revisions.Values));

    /// <summary>Makes revisions whose reason is that the export lacks a row.</summary>
    public void ForAbsence(Action revise)
    {
        var before = Revisions.Count;
        revise();
        IsRevisedForAbsence |= Revisions.Count > before;
    }

    public void Put(
        string name,
        string engagement,
        Operation operation,
        DateTimeOffset at,
        long effectiveSequence,
        AttributeSet attributes
    )
    {
        // Revise gives it its event id and its time of modification.
        var wanted = new FactRecord
        {
            Subject = subject,
            FactId = _prefix + name,
            EventId = "",
            Operation = operation,
            EffectiveAt = at,
            ModifiedAt = default,
            Engagement = engagement is "" ? mapping.Source : $"{mapping.Source}:{engagement}",
            EffectiveSequence = effectiveSequence,
            Attributes = attributes,
        };
        Revise(wanted);
    }

    public void Cancel(FactRecord? fact)
    {
        if (fact is not null)
        {
            Revise(fact with { State = RecordState.Canceled });
        }
    }

    public void Revise(FactRecord wanted)
    {
        var known = Known.GetValueOrDefault(wanted.FactId);
        if (IsAlreadySo(wanted, known))
        {
            Revisions.Remove(wanted.FactId);
            return;
        }

        var revision = (known?.Revision ?? 0) + 1;
        Revisions[wanted.FactId] = wanted with
        {
            EventId = $"{NameOf(wanted)}@{mapping.Source}.{revision}",
            Revision = revision,
            ModifiedAt = known?.ModifiedAt > mapping.AsOf ? known.ModifiedAt : mapping.AsOf,
        };
    }

    private static bool IsAlreadySo(FactRecord wanted, FactRecord? known)
    {
        if (known is null)
        {
            return wanted.State == RecordState.Canceled;
        }

        var asKnownRevision = wanted with
        {
            EventId = known.EventId,
            ModifiedAt = known.ModifiedAt,
            Revision = known.Revision,
        };
        return asKnownRevision == known;
    }
}
