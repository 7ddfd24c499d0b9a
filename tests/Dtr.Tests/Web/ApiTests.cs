using System.Text.Json;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Microsoft.OpenApi;

namespace Dtr.Tests.Web;

public class ApiTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task Each_record_gets_its_outcome_and_its_history_names_the_token()
    {
        var hire = ContractJson.Of(Hire("A1"));
        var receipt = (
            await web.PostAsync(
                "/v1/events",
                $"{hire}\n{{\"subject\":\"A1\"}}\n{hire}\n{ContractJson.Of(Exit(Day(9), "A1") with { Engagement = "dtr:operator" })}",
                "ingest"
            )
        ).Json;
        Assert.Equal(
            ["applied", "rejected factId", "duplicate", "rejected engagement"],
            receipt["results"].AsArray().Select(result => $"{result["outcome"]} {result["field"]}".Trim())
        );
        Assert.Equal((1, 2), ((int)receipt["applied"], (int)receipt["rejected"]));
        Assert.Equal("hr", (string)(await web.GetAsync("/v1/subjects/A1/history")).Json["items"][0]["submittedBy"]);
        Assert.False((bool)(await web.GetAsync("/v1/subjects/A1?at=2025-01-01T00:30:00+01:00")).Json["active"]);
    }

    [Theory]
    [InlineData("a/b", "a%2Fb", "a%252Fb", "100%", "..", "x/history", "é ?#+&\\")]
    public async Task Every_legal_id_works_in_a_path(params string[] ids)
    {
        await web.SubmitAsync([.. ids.Select(Hire)]);
        foreach (var id in ids)
        {
            Assert.Equal(id, (string)(await web.GetAsync($"/v1/subjects/{Uri.EscapeDataString(id)}")).Json["subject"]);
            Assert.Equal(
                id,
                (string)
                    (await web.PostAsync($"/v1/subjects/{Uri.EscapeDataString(id)}/hold", """{"reason":"why"}""")).Json[
                        "subject"
                    ]
            );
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

        async Task<List<string>> AllAsync(string path, string after = "") =>
            (await web.GetAsync($"{path}&after={Uri.EscapeDataString(after)}")).Json is var page
                ?
                [
                    .. page["items"].AsArray().Select(item => (string)item["subject"]),
                    .. page["next"] is { } next ? await AllAsync(path, (string)next) : [],
                ]
                : null;
    }

    [Fact]
    public async Task The_feed_streams_and_resumes_after_the_last_event()
    {
        await web.SubmitAsync(Hire("S1"));
        var first = (string)(await web.GetAsync("/v1/changes?subject=S1")).Json["items"][0]["cursor"];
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
        var item = await System.Net.ServerSentEvents.SseParser.Create(stream).EnumerateAsync().FirstAsync();
        Assert.Equal(
            (2, item.EventId),
            ((int)JsonNode.Parse(item.Data)["version"], (string)JsonNode.Parse(item.Data)["cursor"])
        );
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
        var answer = await (
            body is null ? web.GetAsync(path) : web.PostAsync(path, status == 413 ? new(' ', (32 << 20) + 1) : body)
        );
        Assert.Equal(
            (status, "application/problem+json"),
            (answer.Status, answer.Message.Content.Headers.ContentType.MediaType)
        );
        Assert.Contains(detail, (string)answer.Json["detail"]);
    }

    [Fact]
    public async Task The_OpenAPI_document_is_valid_and_true_of_every_route_and_role()
    {
        var text = (await web.GetAsync("/openapi/v1.json", token: null)).Text;
        Assert.Empty(OpenApiDocument.Parse(text).Diagnostic.Errors);
        var document = JsonNode.Parse(text);
        await web.SubmitAsync(Hire("D1"), Exit(Time("2091-01-01"), "D1"), Exit(Time("2091-01-01"), "D1").Revised());

        var source = await File.ReadAllTextAsync($"{Shell.Root}/src/Dtr.Web/Api/ApiRoutes.cs");
        Assert.All(System.Text.RegularExpressions.Regex.Matches(source, "\"(/v1/.*?)\""), route =>
            Assert.NotNull(document["paths"][route.Groups[1].Value])
        );
        foreach (
            var (path, method, operation) in document["paths"]
                .AsObject()
                .SelectMany(
                    path => path.Value.AsObject(),
                    (path, operation) => (path.Key, operation.Key, operation.Value)
                )
        )
        {
            foreach (var token in new[] { null, "wrong", "reader", "ingest", "operator" })
            {
                var body =
                    method == "get" ? null
                    : path.EndsWith("events", StringComparison.Ordinal) ? ContractJson.Of(Hire("D1"))
                    : """{"reason":"why"}""";
                var answer = await web.SendAsync(
                    method.ToUpperInvariant(),
                    web.Node.Http + path.Replace("{id}", "D1"),
                    token,
                    body
                );
                var expected =
                    operation["security"] is not null ? 200
                    : token is null or "wrong" ? 401
                    : ((string)operation["description"]).Contains(token) ? 200
                    : 403;
                Assert.Equal((path, token, expected), (path, token, answer.Status));
                if (
                    Resolve(operation["responses"][$"{expected}"])["content"][
                        answer.Message.Content.Headers.ContentType.MediaType
                    ]["schema"]
                        is var schema
                    && (string)schema["type"] != "string"
                )
                {
                    Check(answer.Json, schema);
                }
            }
        }

        JsonNode Resolve(JsonNode node) =>
            node["$ref"] is { } reference
                ? ((string)reference).Split('/').Skip(1).Aggregate(document, (parent, name) => parent[name])
                : node;

        // Stricter than JSON Schema: a field that the document does not name is a fault too.
        void Check(JsonNode value, JsonNode schema)
        {
            schema = Resolve(schema);
            var kind = value.GetValueKind() switch
            {
                JsonValueKind.True or JsonValueKind.False => "boolean",
                JsonValueKind.Number => "integer",
                var other => $"{other}".ToLowerInvariant(),
            };
            Assert.Contains($"\"{kind}\"", schema["type"].ToJsonString());
            Assert.Contains(schema["enum"] is null ? "" : value.ToJsonString(), schema["enum"]?.ToJsonString() ?? "");
            Assert.All(schema["required"]?.AsArray() ?? [], name => Assert.NotNull(value[(string)name]));
            Assert.All(value as JsonArray ?? [], item => Check(item, schema["items"]));
            Assert.All(value as JsonObject ?? [], field =>
                Check(
                    field.Value,
                    schema["properties"]?[field.Key]
                        ?? schema["additionalProperties"]
                        ?? throw new InvalidDataException(field.Key)
                )
            );
        }
    }
}
