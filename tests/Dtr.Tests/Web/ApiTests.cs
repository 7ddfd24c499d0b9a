using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Tests.Support;

namespace Dtr.Tests.Web;

[Trait("Needs", "Processes")]
public class ApiTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task Each_record_gets_its_outcome_and_its_history_names_the_token()
    {
        var hire = ContractJson.Of(Hire("A1"));
        var incomplete = """{"subject":"A1"}""";
        var reserved = ContractJson.Of(Exit(Day(9), "A1") with { Engagement = "dtr:operator" });

        var answer = await web.PostAsync("/v1/events", string.Join('\n', hire, incomplete, hire, reserved), "ingest");

        var receipt = answer.Json;
        Assert.Equal(
            ["applied", "rejected factId", "duplicate", "rejected engagement"],
            receipt["results"].AsArray().Select(result => $"{result["outcome"]} {result["field"]}".Trim())
        );
        Assert.Equal(1, (int)receipt["applied"]);
        Assert.Equal(2, (int)receipt["rejected"]);

        var history = await web.GetAsync("/v1/subjects/A1/history");
        Assert.Equal("hr", (string)history.Json["items"][0]["submittedBy"]);

        var beforeHire = await web.GetAsync("/v1/subjects/A1?at=2025-01-01T00:30:00+01:00");
        Assert.False((bool)beforeHire.Json["active"]);
    }

    [Theory]
    [InlineData("a/b", "a%2Fb", "a%252Fb", "100%", "..", "x/history", "é ?#+&\\")]
    public async Task Every_legal_id_works_in_a_path(params string[] ids)
    {
        await web.SubmitAsync([.. ids.Select(Hire)]);
        foreach (var id in ids)
        {
            var path = $"/v1/subjects/{Uri.EscapeDataString(id)}";
            var state = await web.GetAsync(path);
            Assert.Equal(id, (string)state.Json["subject"]);

            var held = await web.PostAsync($"{path}/hold", """{"reason":"why"}""");
            Assert.Equal(id, (string)held.Json["subject"]);
        }
    }

    [Fact]
    public async Task Lists_are_filtered_and_whole_across_pages()
    {
        var people = Enumerable.Range(0, 7).Select(number => $"L{number}").ToList();
        await web.SubmitAsync([
            .. people.Select(id => Hire(id).With("site", "50%_a")),
            Hire("L7").With("site", "50xxa"),
            Hire("L8").With("site", "50%_A"),
            Exit(Day(1), "L0"),
            .. people[2..].Select(id => Exit(Time("2090-01-01"), id)),
        ]);
        Assert.Equal(people[1..], await AllAsync("/v1/subjects?attribute=site%3D50%25_a&status=active&limit=2"));
        Assert.Equal(["L0"], await AllAsync("/v1/subjects?q=50%25_A+l0&active=false"));
        Assert.Equal(people[2..], (await AllAsync("/v1/upcoming?limit=2")).Where(people.Contains));
        Assert.Equal(people, (await AllAsync("/v1/changes?limit=3")).Where(people.Contains).Order());
    }

    [Fact]
    public async Task The_feed_streams_and_resumes_after_the_last_event()
    {
        await web.SubmitAsync(Hire("S1"));
        var page = await web.GetAsync("/v1/changes?subject=S1");
        var first = (string)page.Json["items"][0]["cursor"];
        using var http = new HttpClient
        {
            DefaultRequestHeaders =
            {
                { "Authorization", "Bearer reader" },
                { "Accept", "text/event-stream" },
                { "Last-Event-ID", first },
            },
        };
        await using var stream = await http.GetStreamAsync($"{web.Node.Http}/v1/changes?subject=S1");
        await web.SubmitAsync(Exit(Day(1), "S1"));

        var item = await SseParser.Create(stream).EnumerateAsync().FirstAsync();
        var change = JsonNode.Parse(item.Data);
        Assert.Equal(2, (int)change["version"]);
        Assert.Equal(item.EventId, (string)change["cursor"]);
    }

    [Theory]
    [InlineData(400, "/v1/subjects?staus=active", null, "\"staus\" is unknown")]
    [InlineData(400, "/v1/subjects?limit=0", null, "from 1 to 1000")]
    [InlineData(400, "/v1/subjects?q=%00", null, "no NUL")]
    [InlineData(400, "/v1/subjects/x?at=monday", null, "is not a time")]
    [InlineData(400, "/v1/upcoming?after=!", null, "cursor")]
    [InlineData(400, "/v1/events", "not json", "JSON Lines")]
    [InlineData(400, "/v1/subjects/x/hold", "{}", "reason is empty")]
    [InlineData(404, "/v1/subjects/nobody", null, "no subject")]
    [InlineData(404, "/v2", null, "no such route")]
    [InlineData(405, "/v1/events", null, "no such route")]
    [InlineData(413, "/v1/events", "", "32 MiB")]
    public async Task A_refusal_is_problem_details(int status, string path, string? body, string detail)
    {
        if (status == 413)
        {
            body = new string(' ', (32 * 1024 * 1024) + 1);
        }

        var answer = body is null ? await web.GetAsync(path) : await web.PostAsync(path, body);

        Assert.Equal(status, answer.Status);
        Assert.Equal("application/problem+json", answer.ContentType);
        Assert.Contains(detail, (string)answer.Json["detail"]);
    }

    /// <summary>The subject of each item, on every page of a list.</summary>
    private async Task<List<string>> AllAsync(string path)
    {
        var subjects = new List<string>();
        var after = "";
        while (after is not null)
        {
            var page = (await web.GetAsync($"{path}&after={Uri.EscapeDataString(after)}")).Json;
            subjects.AddRange(page["items"].AsArray().Select(item => (string)item["subject"]));
            after = (string)page["next"];
        }

        return subjects;
    }
}
