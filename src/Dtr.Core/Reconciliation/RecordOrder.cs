namespace Dtr.Core.Reconciliation;

/// <summary>The two orders of the rule: which revision of a fact wins, and where a fact stands in time.</summary>
internal static class RecordOrder
{
    public static readonly Comparer<FactRecord> Application = Comparer<FactRecord>.Create(ByApplication);

    /// <summary>Whether <paramref name="record"/> beats another revision of its fact. Arrival never decides.</summary>
    public static bool Beats(this FactRecord record, FactRecord? other) =>
        other is null || ByFreshness(record, other) > 0;

    public static int ByApplication(FactRecord a, FactRecord b)
    {
        var order = (a.EffectiveAt.UtcTicks, a.EffectiveSequence, a.Sequence).CompareTo(
            (b.EffectiveAt.UtcTicks, b.EffectiveSequence, b.Sequence)
        );
        return order != 0 ? order : string.CompareOrdinal(a.FactId, b.FactId);
    }

    private static int ByFreshness(FactRecord a, FactRecord b)
    {
        var order = (a.ModifiedAt.UtcTicks, a.Sequence, a.Revision).CompareTo(
            (b.ModifiedAt.UtcTicks, b.Sequence, b.Revision)
        );
        order = order != 0 ? order : string.CompareOrdinal(a.EventId, b.EventId);
        return order != 0 ? order : ByContent(a, b);
    }

    // Reached only when a source reuses an event id. Stored states depend on this order, so it is fixed.
    private static int ByContent(FactRecord a, FactRecord b)
    {
        var order = (a.State, a.Operation, a.EffectiveAt, a.EffectiveSequence).CompareTo(
            (b.State, b.Operation, b.EffectiveAt, b.EffectiveSequence)
        );
        order = order != 0 ? order : string.CompareOrdinal(a.Engagement, b.Engagement);
        return order != 0 ? order : AttributeSet.Compare(a.Attributes, b.Attributes);
    }
}
