using System.Globalization;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>Revises one person's facts so that each is what its row in an action log says. Facts are named <c>KEY:DATE:SEQUENCE</c>, and those names are stored.</summary>
internal static class LogRules
{
    // An exit after a last day comes ahead of all that the next day brings.
    private const long BeforeTheDay = -1;

    public static void Listed(SourceFacts facts, ListedPerson person, bool isComplete)
    {
        // Rescinded rows go first, so that a row that replaced one has the last word.
        var rows = person.Rows.Cast<ActionRow>().OrderBy(row => row.Operation is not null).ToList();
        foreach (var row in rows)
        {
            if (row.Operation is not { } operation)
            {
                facts.Cancel(facts.Find(row.Fact));
            }
            else if (operation == Operation.Terminate)
            {
                facts.Put(
                    row.Fact,
                    row.Key,
                    operation,
                    row.AtAsEnd,
                    row.AtAsEnd == row.At ? row.Sequence : BeforeTheDay,
                    AttributeSet.Empty
                );
            }
            else
            {
                facts.Put(row.Fact, row.Key, operation, row.At, row.Sequence, row.Attributes);
            }
        }

        if (isComplete && !person.HasRejectedRow)
        {
            CancelAllBut(facts, [.. rows.Select(row => row.Fact)]);
        }

        KeepExitsAheadOfRehires(facts);
    }

    public static void CancelAllBut(SourceFacts facts, HashSet<string> listed)
    {
        foreach (var gone in facts.Known.Values.Where(fact => !listed.Contains(facts.NameOf(fact))))
        {
            facts.Cancel(gone);
        }
    }

    // An exit that waited for midnight would end a rehire that follows it on its own day.
    private static void KeepExitsAheadOfRehires(SourceFacts facts)
    {
        var names = facts.Known.Values.Concat(facts.Revisions.Values).Select(facts.NameOf).Distinct();
        var days =
            from name in names
            let colon = name.LastIndexOf(':')
            let fact = facts.Find(name)
            where fact is not null && colon > 0
            group (
                Fact: fact,
                Sequence: long.TryParse(name[(colon + 1)..], CultureInfo.InvariantCulture, out var sequence)
                    ? sequence
                    : 0
            ) by name[..colon];
        foreach (var day in days.ToList())
        {
            foreach (var (exit, sequence) in day.Where(action => action.Fact.EffectiveSequence == BeforeTheDay))
            {
                if (
                    day.FirstOrDefault(action =>
                        action.Fact.Operation is Operation.Hire or Operation.Rehire && action.Sequence > sequence
                    ).Fact is
                    { } rehire
                )
                {
                    facts.Revise(exit with { EffectiveAt = rehire.EffectiveAt, EffectiveSequence = sequence });
                }
            }
        }
    }
}
