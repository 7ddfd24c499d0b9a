using Dtr.Core.Formats;

namespace Dtr.Intake.Proposals;

/// <summary>The values of a column that holds a few codes, such as statuses or actions.</summary>
internal static class ColumnValues
{
    private const int Most = 200;

    /// <summary>In any letter case, the most frequent first.</summary>
    /// <exception cref="DtrException">There are too many for such a column.</exception>
    public static List<ValueCount> Count(string header, IEnumerable<string> cells)
    {
        var counts = cells.CountBy(cell => cell, StringComparer.OrdinalIgnoreCase).ToList();
        if (counts.Count > Most)
        {
            throw new DtrException(
                $"The column {Text.Quote(header)} has {counts.Count:N0} different values, which are too many for "
                    + "statuses or action codes. Name the right one with --status COL or --action COL."
            );
        }

        return
        [
            .. counts.OrderByDescending(count => count.Value).Select(count => new ValueCount(count.Key, count.Value)),
        ];
    }

    public static string Describe(ValueCount count)
    {
        var value = count.Value is "" ? "empty" : Text.Quote(count.Value);
        return $"{value} in {Text.Count(count.Rows, "row")}";
    }
}
