using System.Globalization;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>
/// Revises one person's facts so that each is what its row in an action log says.
/// Facts are named <c>KEY:DATE:SEQUENCE</c>, and those names are stored.
/// </summary>
internal static class LogRules
{
    // An exit after a last day comes ahead of all that the next day brings.
    private const long BeforeTheDay = -1;

    /// <param name="isComplete">The log holds every action, so a fact that has no row was rescinded.</param>
    public static void ReviseListed(SourceFacts facts, ListedPerson person, bool isComplete)
    {
        // Rescinded rows go first, so that a row that replaced one has the last word.
        var rows = person.Rows.OfType<ActionRow>().OrderBy(row => row.Operation is not null).ToList();
        foreach (var row in rows)
        {
            Apply(facts, row);
        }

        if (isComplete && !person.HasRejectedRow)
        {
            facts.ForAbsence(() => CancelAllBut(facts, [.. rows.Select(row => row.Fact)]));
        }

        KeepExitsAheadOfRehires(facts);
    }

    public static void ReviseMissing(SourceFacts facts) => facts.ForAbsence(() => CancelAllBut(facts, listed: []));

    private static void Apply(SourceFacts facts, ActionRow row)
    {
        switch (row.Operation)
        {
            case null:
                facts.Cancel(facts.Find(row.Fact));
                break;
            case Operation.Terminate:
                var waitsForMidnight = row.AtAsEnd != row.At;
                var sequence = waitsForMidnight ? BeforeTheDay : row.Sequence;
                facts.Put(row.Fact, row.Key, Operation.Terminate, row.AtAsEnd, sequence, AttributeSet.Empty);
                break;
            case { } operation:
                facts.Put(row.Fact, row.Key, operation, row.At, row.Sequence, row.Attributes);
                break;
        }
    }

    private static void CancelAllBut(SourceFacts facts, HashSet<string> listed)
    {
        foreach (var gone in facts.Known.Values.Where(fact => !listed.Contains(facts.NameOf(fact))))
        {
            facts.Cancel(gone);
        }
    }

    // An exit that waited for midnight would end a rehire that follows it on its own day.
    private static void KeepExitsAheadOfRehires(SourceFacts facts)
    {
        foreach (var day in ActionsOf(facts).ToLookup(action => action.KeyAndDate))
        {
            foreach (var exit in day.Where(action => action.Fact.EffectiveSequence == BeforeTheDay))
            {
                var rehire = day.FirstOrDefault(action => action.IsStart && action.Sequence > exit.Sequence);
                if (rehire is not null)
                {
                    var at = rehire.Fact.EffectiveAt;
                    facts.Revise(exit.Fact with { EffectiveAt = at, EffectiveSequence = exit.Sequence });
                }
            }
        }
    }

    /// <summary>The facts that stand so far. Only their names still hold the date and sequence of their rows.</summary>
    private static IEnumerable<LoggedAction> ActionsOf(SourceFacts facts)
    {
        var names = facts.Known.Values.Concat(facts.Revisions.Values).Select(facts.NameOf).Distinct();
        foreach (var name in names)
        {
            var colon = name.LastIndexOf(':');
            if (colon > 0 && facts.Find(name) is { } fact)
            {
                var hasSequence = long.TryParse(name.AsSpan(colon + 1), CultureInfo.InvariantCulture, out var sequence);
                yield return new LoggedAction(fact, name[..colon], hasSequence ? sequence : 0);
            }
        }
    }

    private sealed record LoggedAction(FactRecord Fact, string KeyAndDate, long Sequence)
    {
        public bool IsStart => Fact.Operation is Operation.Hire or Operation.Rehire;
    }
}
