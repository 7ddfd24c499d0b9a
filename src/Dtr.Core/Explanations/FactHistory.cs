using Dtr.Core.Reconciliation;

namespace Dtr.Core.Explanations;

/// <summary>One fact's records as an auditor reads them: the winner, and then what it replaced, newest first.</summary>
internal sealed record FactHistory(IReadOnlyList<ExplainedRecord> Revisions)
{
    public FactRecord Winner => Revisions[0].Record;

    /// <summary>A subject's facts, in the order in which they take effect.</summary>
    public static List<FactHistory> Of(IEnumerable<ExplainedRecord> history)
    {
        var facts = history.GroupBy(item => item.Record.FactId).Select(WinnerFirst);
        return [.. facts.OrderBy(fact => fact.Winner, RecordOrder.Application)];
    }

    /// <summary>All that a reader should be told to check about a record.</summary>
    public static IEnumerable<string> WarningsOf(ExplainedRecord item) =>
        item.Conflict ? item.Warnings.Prepend("another record has this event id and different content") : item.Warnings;

    private static FactHistory WinnerFirst(IEnumerable<ExplainedRecord> revisions)
    {
        var ordered = revisions
            .OrderBy(item => item.SupersededBy is not null)
            .ThenByDescending(item => item.Record.ModifiedAt);
        return new FactHistory([.. ordered]);
    }
}
