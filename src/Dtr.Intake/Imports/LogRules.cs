namespace Dtr.Intake;

/// <summary>Revises one person's facts so that each is what its row in an action log says.</summary>
internal static class LogRules
{
    public static void Listed(SourceFacts facts, ListedPerson person, bool isComplete)
    {
        var rows = person.Rows.Cast<ActionRow>().ToList();
        var starts = rows.Where(row => row.Operation is Operation.Hire or Operation.Rehire).ToLookup(row => (row.Key, row.At));

        // Rescinded rows go first, so that a row that replaced one has the last word.
        foreach (var row in rows.OrderBy(row => row.Operation is not null))
        {
            if (row.Operation is not { } operation)
            {
                facts.Cancel(facts.Find(row.Fact));
            }
            else if (operation != Operation.Terminate)
            {
                facts.Put(row.Fact, row.Key, operation, row.At, row.Sequence, row.Attributes);
            }
            else
            {
                // A last day ends ahead of all that the next day brings. An exit with a rehire after it on its own day stays ahead of that.
                var waitsForMidnight = row.AtAsEnd != row.At && !starts[(row.Key, row.At)].Any(start => start.Sequence > row.Sequence);
                facts.Put(row.Fact, row.Key, operation, waitsForMidnight ? row.AtAsEnd : row.At, waitsForMidnight ? -1 : row.Sequence, AttributeSet.Empty);
            }
        }

        if (isComplete && !person.HasRejectedRow)
        {
            CancelAllBut(facts, [.. rows.Select(row => row.Fact)]);
        }
    }

    public static void CancelAllBut(SourceFacts facts, HashSet<string> listed)
    {
        foreach (var gone in facts.Known.Values.Where(fact => !listed.Contains(facts.NameOf(fact))))
        {
            facts.Cancel(gone);
        }
    }
}
