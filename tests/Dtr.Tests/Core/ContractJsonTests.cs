using Dtr.Core.Formats;

namespace Dtr.Tests.Core;

public class ContractJsonTests
{
    private const string ExitFields = """
        "subject":"E1","factId":"exit","eventId":"exit-1","operation":"TERMINATE",
        "effectiveAt":"2025-01-06T00:00:00Z","modifiedAt":"2024-09-23T00:00:00Z",
        "sequence":0,"revision":1,"state":"ACTIVE"
        """;

    [Fact]
    public void A_record_leaves_out_the_optional_fields_that_it_does_not_use() =>
        AssertSpelled($$"""{{{ExitFields}}}""", Exit(Day(5)));

    [Fact]
    public void A_record_has_the_optional_fields_that_it_uses()
    {
        var record = Exit(Day(5)) with
        {
            Engagement = "staff",
            EffectiveSequence = -1,
            Attributes = AttributeSet.Of(("name", "Zoë"), ("manager", null)),
        };

        AssertSpelled(
            $$$"""
            {{{{ExitFields}}},
            "engagement":"staff","effectiveSequence":-1,"attributes":{"manager":null,"name":"Zoë"}}
            """,
            record
        );
    }

    [Fact]
    public void An_explained_record_has_its_verdict_beside_its_fields_and_names_a_winner_only_if_it_lost()
    {
        var winner = new ExplainedRecord
        {
            Record = Exit(Day(5)),
            ReceivedAt = Day(1),
            SubmittedBy = "hr",
            Verdict = Verdict.NoEffect,
            Reason = "why",
            Warnings = ["check"],
        };
        var loser = winner with { Verdict = Verdict.Superseded, SupersededBy = "exit-2", Conflict = true };

        AssertSpelled(
            $$"""
            {{{ExitFields}},"receivedAt":"2025-01-02T00:00:00Z","submittedBy":"hr",
            "verdict":"no-effect","reason":"why","conflict":false,"warnings":["check"]}
            """,
            winner
        );
        AssertSpelled(
            $$"""
            {{{ExitFields}},"receivedAt":"2025-01-02T00:00:00Z","submittedBy":"hr",
            "verdict":"superseded","reason":"why","supersededBy":"exit-2","conflict":true,"warnings":["check"]}
            """,
            loser
        );
    }

    [Fact]
    public void A_change_has_its_times_in_UTC_and_no_due_time_unless_a_timer_caused_it()
    {
        var change = new TestSubject().Send(Day(1).ToOffset(TimeSpan.FromHours(2)), Hire()).Entry.Change;

        AssertSpelled(
            """
            {"cursor":"","subject":"E1","version":1,"type":"activated","cause":"arrival",
            "recordedAt":"2025-01-02T00:00:00Z",
            "state":{"active":true,"status":"active","held":false,"attributes":{"department":"Sales"}}}
            """,
            change
        );
    }

    [Fact]
    public void An_operation_is_in_capitals_wherever_it_stands() => AssertSpelled("\"REHIRE\"", Operation.Rehire);

    /// <summary>The expected text may be broken into lines.</summary>
    private static void AssertSpelled<T>(string expected, T value) =>
        Assert.Equal(expected.ReplaceLineEndings(""), ContractJson.Of(value));
}
