namespace Dtr.Core.Subjects;

/// <summary>An operator's hold or release.</summary>
/// <param name="Id">Stays the same when the order is retried.</param>
internal sealed record HoldOrder(long Id, string By, bool Holds, string? Reason);

/// <summary>
/// An operator's holds and releases. They are ordinary facts under names that no submitted record may use.
/// </summary>
internal static class OperatorFacts
{
    public const string Prefix = "dtr:";
    public const string Engagement = Prefix + "operator";

    public static FactRecord Create(string subject, HoldOrder order, DateTimeOffset at, long sequence)
    {
        var id = $"{Prefix}{(order.Holds ? "hold" : "release")}-{order.Id:x16}";
        return new()
        {
            Subject = subject,
            FactId = id,
            EventId = id,
            Operation = order.Holds ? Operation.Hold : Operation.Release,
            EffectiveAt = at,
            ModifiedAt = at,
            Sequence = sequence,
            Engagement = Engagement,
            Attributes = order.Reason is null ? AttributeSet.Empty : AttributeSet.Of(("reason", order.Reason)),
        };
    }

    /// <summary>
    /// A hold that was placed under a fast clock means "now". Left in the future, a rewind would lift it.
    /// </summary>
    public static List<FactRecord> Redate(ReadOnlySpan<FactRecord> schedule, DateTimeOffset now) =>
        [
            .. schedule
                .ToArray()
                .Where(fact => fact.Engagement == Engagement)
                .Select(fact =>
                    fact with
                    {
                        EventId = $"{fact.FactId}-{fact.Revision + 1}",
                        Revision = fact.Revision + 1,
                        EffectiveAt = now,
                    }
                ),
        ];
}
