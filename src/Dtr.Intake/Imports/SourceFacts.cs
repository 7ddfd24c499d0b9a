using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>One source's facts about one person, and the revisions that an import makes to them. What is already so is not revised.</summary>
internal sealed class SourceFacts(string subject, Mapping mapping, IEnumerable<FactRecord> winners)
{
    private const string Imported = "import:";

    private readonly string _prefix = $"{Imported}{mapping.Source}:";

    public string Subject => subject;

    /// <summary>The winners before this import, cancelled ones too.</summary>
    public Dictionary<string, FactRecord> Known { get; } =
        winners.Where(winner => SourceOf(winner) == mapping.Source).ToDictionary(winner => winner.FactId);

    public Dictionary<string, FactRecord> Revisions { get; } = [];

    /// <summary>Null for a record that no import made.</summary>
    public static string? SourceOf(FactRecord record) =>
        record.FactId.StartsWith(Imported, StringComparison.Ordinal)
        && record.FactId.IndexOf(':', Imported.Length) is > 0 and var end
            ? record.FactId[Imported.Length..end]
            : null;

    public string NameOf(FactRecord fact) => fact.FactId[_prefix.Length..];

    /// <summary>The fact as this import has left it so far. Null if it is unknown or cancelled.</summary>
    public FactRecord? Find(string name) =>
        (Revisions.GetValueOrDefault(_prefix + name) ?? Known.GetValueOrDefault(_prefix + name))
            is { State: RecordState.Active } fact
            ? fact
            : null;

    public void Put(
        string name,
        string engagement,
        Operation operation,
        DateTimeOffset at,
        long effectiveSequence,
        AttributeSet attributes
    ) =>
        Revise(
            new()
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
            }
        );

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
        if (
            known is null
                ? wanted.State == RecordState.Canceled
                : known
                    == wanted with
                    {
                        EventId = known.EventId,
                        ModifiedAt = known.ModifiedAt,
                        Revision = known.Revision,
                    }
        )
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
}
