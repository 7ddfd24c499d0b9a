using Dtr.Core.Reconciliation;

namespace Dtr.Core.Subjects;

internal static class ScheduleDifference
{
    /// <summary>The facts to take out of one sorted schedule, and then to put in, to get the other.</summary>
    public static (List<string> Removed, List<ScheduledAction> Added) Between(
        ReadOnlySpan<FactRecord> before,
        ReadOnlySpan<FactRecord> after
    )
    {
        var removed = new List<string>();
        var added = new List<ScheduledAction>();
        while (!before.IsEmpty || !after.IsEmpty)
        {
            if (!before.IsEmpty && !after.IsEmpty && before[0] == after[0])
            {
                before = before[1..];
                after = after[1..];
            }
            else if (after.IsEmpty || (!before.IsEmpty && RecordOrder.ByApplication(before[0], after[0]) <= 0))
            {
                removed.Add(before[0].FactId);
                before = before[1..];
            }
            else
            {
                added.Add(ScheduledAction.Of(after[0]));
                after = after[1..];
            }
        }

        return (removed, added);
    }
}
