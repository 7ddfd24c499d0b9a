using Dtr.Core.Records;

namespace Dtr.Tests.Core;

public class RecordRulesTests
{
    [Theory]
    [InlineData(" ")]
    [InlineData("a\tb")]
    [InlineData("é\u0085b")]
    public void Each_id_of_a_record_must_be_printable_and_not_blank(string id)
    {
        Assert.Equal("subject", FieldRefused(Hire() with { Subject = id }));
        Assert.Equal("factId", FieldRefused(Hire() with { FactId = id }));
        Assert.Equal("eventId", FieldRefused(Hire() with { EventId = id }));
        Assert.Equal("engagement", FieldRefused(Hire() with { Engagement = id }));
        Assert.Equal("attributes", FieldRefused(Hire().With(id, "value")));
    }

    [Fact]
    public void Half_a_surrogate_pair_is_refused_wherever_it_stands()
    {
        // Not a theory, because test runners mend such strings on their way to the test.
        foreach (var text in new[] { "\ud83d", "\ude00a", "a\ud83d", "\ud83da", "😀\ude00", "😀a\ud83d" })
        {
            Assert.Equal("factId", FieldRefused(Hire() with { FactId = text }));
            Assert.Equal("attributes.name", FieldRefused(Hire().With("name", text)));
        }

        Assert.Null(FieldRefused(Hire("😀a😀").With("name", "a😀")));
    }

    [Fact]
    public void Only_the_known_operations_and_states_are_accepted()
    {
        Assert.All(Enum.GetValues<Operation>(), known => Assert.Null(FieldRefused(Hire() with { Operation = known })));
        Assert.Null(FieldRefused(Hire().Cancelled()));
        Assert.Equal("operation", FieldRefused(Hire() with { Operation = Operation.Hire - 1 }));
        Assert.Equal("operation", FieldRefused(Hire() with { Operation = Operation.Release + 1 }));
        Assert.Equal("state", FieldRefused(Hire() with { State = RecordState.Canceled + 1 }));
    }

    [Fact]
    public void Only_an_exit_may_name_every_engagement()
    {
        Assert.Null(FieldRefused(Exit(Day(1)) with { Engagement = "*" }));
        Assert.Equal("engagement", FieldRefused(Hire() with { Engagement = "*" }));
    }

    [Fact]
    public void A_source_may_not_use_the_operator_s_names()
    {
        Assert.Equal("factId", FieldRefused(Hire() with { FactId = "dtr:hold-1" }));
        Assert.Equal("engagement", FieldRefused(Hire() with { Engagement = "dtr:operator" }));
        Assert.Null(FieldRefused(Hire() with { FactId = "not-dtr:", Engagement = "DTR:" }));
    }

    [Fact]
    public void A_record_may_be_modified_at_most_a_day_ahead_of_the_node_s_clock()
    {
        Assert.Null(FieldRefused(Hire() with { ModifiedAt = Day(1) }));
        Assert.Equal("modifiedAt", FieldRefused(Hire() with { ModifiedAt = Day(1).AddTicks(1) }));
    }

    [Fact]
    public void A_record_may_have_200_attributes_and_no_more()
    {
        var record = Fact(Operation.Hire, Day(0), "hire");
        for (var i = 0; i < 200; i++)
        {
            record = record.With($"k{i}", "x");
        }

        Assert.Null(FieldRefused(record));
        Assert.Equal("attributes", FieldRefused(record.With("another", "x")));
    }

    [Fact]
    public void A_record_s_ids_names_and_values_may_fill_64_KiB_of_UTF_8_and_no_more()
    {
        // The ids take 20 bytes. Each of 15 attributes takes 4,096, and the removed one 4. That leaves 4,072.
        var record = Fact(Operation.Hire, Day(0), "hire", subject: "E1") with { Engagement = "employee" };
        record = record.With("gone", null);
        for (var i = 0; i < 15; i++)
        {
            record = record.With($"k{i:000}", new string('é', 2046));
        }

        Assert.Null(FieldRefused(record.With("z", new string('x', 4071))));
        Assert.Equal("attributes", FieldRefused(record.With("z", new string('x', 4072))));
    }

    private static string FieldRefused(FactRecord record) => RecordRules.CheckSubmitted(record, now: Day(0))?.Field;
}
