using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;

namespace Dtr.Tests.Core;

public class CaseTests
{
    private const int Shuffles = 20;

    public static TheoryData<string> Expectations => [.. File.ReadLines(Case("expected.jsonl"))];

    [Theory]
    [MemberData(nameof(Expectations))]
    public void Each_case_has_its_expected_state_in_any_order(string line)
    {
        var expected = JsonNode.Parse(line);
        var subject = (string)expected["subject"];
        var horizon = Time((string)expected["at"]);
        var records = RecordsOf(Case("records.jsonl")).Where(record => record.Subject == subject).ToArray();
        Assert.NotEmpty(records);

        var random = new Random(1);
        for (var round = 0; round < Shuffles; round++)
        {
            random.Shuffle(records);
            var state = Timeline.Of(records).StateOf(subject, horizon);
            var actual = JsonNode.Parse(ContractJson.Of(state));
            foreach (var field in new[] { "active", "status", "held", "attributes" })
            {
                Assert.True(JsonNode.DeepEquals(expected[field], actual[field]), $"{field} of {actual}");
            }
        }
    }

    [Fact]
    public void A_state_is_spelled_as_the_contract_says()
    {
        var exit = Exit(Time("2027-03-01T00:00:00+01:00"));
        var state = Timeline.Of([Hire(), exit]).StateOf("E1", Day(1));

        const string expected = """
            {"subject":"E1","active":true,"status":"active","held":false,"attributes":{"department":"Sales"},
            "scheduled":[{"factId":"exit","operation":"TERMINATE","effectiveAt":"2027-02-28T23:00:00Z"}]}
            """;
        Assert.Equal(expected.ReplaceLineEndings(""), ContractJson.Of(state));
    }
}
