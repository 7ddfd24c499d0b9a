namespace Dtr.Core.Reconciliation;

/// <param name="Until">Null if it has no end.</param>
internal readonly record struct Period(DateTimeOffset From, DateTimeOffset? Until)
{
    public bool Holds(DateTimeOffset time) => From <= time && !(Until <= time);

    /// <summary>The parts of some sorted periods that the others, also sorted, do not cover.</summary>
    public static IEnumerable<Period> Except(List<Period> periods, List<Period> others)
    {
        foreach (var (start, until) in periods)
        {
            DateTimeOffset? from = start;
            foreach (var other in others.Where(other => !(other.Until <= start) && !(other.From >= until)))
            {
                if (from < other.From)
                {
                    yield return new(from.Value, other.From);
                }

                from = other.Until;
            }

            if (from is { } rest && !(rest >= until))
            {
                yield return new(rest, until);
            }
        }
    }
}
