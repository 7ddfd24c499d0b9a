namespace Dtr.Core;

/// <summary>An operator's holds and releases. They are ordinary facts under names that no submitted record may use.</summary>
internal static class OperatorFacts
{
    public const string Prefix = "dtr:";
    public const string Engagement = Prefix + "operator";

    /// <summary>A hold, or with no reason a release.</summary>
    public static FactRecord Create(string subject, long requestId, string? reason, DateTimeOffset at, long sequence)
    {
        var id = $"{Prefix}{(reason is null ? "release" : "hold")}-{requestId:x16}";
        return new()
        {
            Subject = subject,
            FactId = id,
            EventId = id,
            Operation = reason is null ? Operation.Release : Operation.Hold,
            EffectiveAt = at,
            ModifiedAt = at,
            Sequence = sequence,
            Engagement = Engagement,
            Attributes = reason is null ? AttributeSet.Empty : AttributeSet.Of(("reason", reason)),
        };
    }

    /// <summary>A hold that was placed under a fast clock means "now". Left in the future, a rewind would lift it.</summary>
    public static List<FactRecord> Redate(ReadOnlySpan<FactRecord> schedule, DateTimeOffset now) =>
    [
        .. schedule.ToArray()
            .Where(fact => fact.Engagement == Engagement)
            .Select(fact => fact with { EventId = $"{fact.FactId}-{fact.Revision + 1}", Revision = fact.Revision + 1, EffectiveAt = now }),
    ];
}
