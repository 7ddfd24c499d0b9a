using Dtr.Core.Reconciliation;

namespace Dtr.Tests.Core;

public class RecordOrderTests
{
    /// <summary>Stored states depend on this order, so it can never change.</summary>
    [Fact]
    public void Revisions_that_share_an_event_id_are_ranked_by_their_content_in_a_fixed_order()
    {
        // Each is ahead in one field, and behind the one before it in the next weaker field.
        var plain = Fact(Operation.Hire, Day(0), "fact");
        FactRecord[] weakestFirst =
        [
            plain,
            plain.With("a", null),
            plain.With("a", "1"),
            plain.With("a", "1").With("b", "1"),
            plain.With("a", "2"),
            plain.With("b", "1"),
            plain with
            {
                Engagement = "staff",
            },
            plain with
            {
                EffectiveSequence = 1,
            },
            plain with
            {
                EffectiveAt = Day(1),
            },
            plain with
            {
                Operation = Operation.Terminate,
            },
            plain with
            {
                State = RecordState.Canceled,
            },
        ];

        foreach (var (rank, record) in weakestFirst.Index())
        {
            Assert.Equal(weakestFirst[..rank], weakestFirst.Where(other => record.Beats(other)));
        }
    }

    [Fact]
    public void The_event_id_decides_before_the_content()
    {
        var greaterId = Hire() with { EventId = "z" };
        var greaterContent = Hire() with { State = RecordState.Canceled };

        Assert.True(greaterId.Beats(greaterContent));
        Assert.False(greaterContent.Beats(greaterId));
    }
}
