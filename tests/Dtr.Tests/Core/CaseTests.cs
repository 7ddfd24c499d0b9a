using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;

namespace Dtr.Tests.Core;

public class CaseTests
{
    public static TheoryData<string> Expectations => [.. File.ReadLines(Case("expected.jsonl"))];

    [Theory]
    [MemberData(nameof(Expectations))]
    public void Each_case_has_its_expected_state_in_any_order(string line)
    {
        var expected = JsonNode.Parse(line);
        var records = RecordsOf(Case("records.jsonl"))
            .Where(record => record.Subject == (string)expected["subject"])
            .ToArray();
        var random = new Random(1);
        for (var round = 0; round < 20; round++)
        {
            random.Shuffle(records);
            var actual = JsonNode.Parse(
                ContractJson.Of(Timeline.Of(records).StateOf(records[0].Subject, Time((string)expected["at"])))
            );
            Assert.All(["active", "status", "held", "attributes"], field =>
                Assert.True(JsonNode.DeepEquals(expected[field], actual[field]), $"{field} of {actual}")
            );
        }
    }

    [Fact]
    public void A_state_is_spelled_as_the_contract_says() =>
        Assert.Equal(
            """{"subject":"E1","active":true,"status":"active","held":false,"attributes":{"department":"Sales"},"scheduled":[{"factId":"exit","operation":"TERMINATE","effectiveAt":"2027-02-28T23:00:00Z"}]}""",
            ContractJson.Of(Timeline.Of([Hire(), Exit(Time("2027-03-01T00:00:00+01:00"))]).StateOf("E1", Day(1)))
        );
}
