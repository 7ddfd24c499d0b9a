using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Settings;
using Dtr.Web.Access;

namespace Dtr.Tests.Web;

public class UploadTests(UploadNode node) : IClassFixture<UploadNode>
{
    [Fact]
    public async Task An_upload_is_previewed_or_applied_in_its_tokens_name()
    {
        var preview = await node.PostAsync("/v1/sources/hr/imports?dryRun=true", Roster("A", 2), "payroll");
        AssertOutcome(200, "previewed", preview);
        Assert.Equal(404, (await node.GetAsync("/v1/subjects/A1")).Status);

        var applied = await node.PostAsync("/v1/sources/hr/imports?asOf=2025-03-01", Roster("A", 2), "payroll");
        AssertOutcome(200, "applied", applied);
        Assert.StartsWith("2025-03-01", (string)applied.Json["asOf"]);
        Assert.Equal("payroll", (string)(await node.GetAsync($"/v1/imports/{applied.Json["id"]}")).Json["run"]["by"]);
        Assert.Contains("\"submittedBy\":\"payroll\"", (await node.GetAsync("/v1/subjects/A1/history")).Text);
    }

    [Fact]
    public async Task A_stopped_upload_fails_until_an_operator_approves_it()
    {
        const string upload = "/v1/sources/guarded/imports";
        await node.PostAsync(upload, Roster("G", 20));

        var stopped = await node.PostAsync(upload, Roster("G", 2));
        AssertOutcome(409, "stopped", stopped);
        Assert.Contains("18", (string)stopped.Json["cause"]);

        var approve = $"/v1/imports/{stopped.Json["id"]}/approve";
        Assert.Equal(403, (await node.PostAsync(approve, token: "payroll")).Status);
        Assert.Equal("ops", (string)(await node.PostAsync(approve)).Json["approved"]["by"]);
        AssertOutcome(200, "applied", await node.PostAsync(upload, Roster("G", 2)));

        var first = (await node.GetAsync("/v1/imports?source=guarded&limit=1")).Json;
        var rest = (await node.GetAsync($"/v1/imports?source=guarded&after={first["next"]}")).Json;
        Assert.Equal(["stopped", "applied"], rest["items"].AsArray().Select(run => (string)run["outcome"]));
    }

    [Fact]
    public async Task A_refused_upload_fails_with_its_id_and_its_cause()
    {
        var refused = await node.PostAsync("/v1/sources/refused/imports", "Who,When\n1,2\n");

        AssertOutcome(422, "refused", refused);
        Assert.Contains("subject column", (string)refused.Json["cause"]);
        Assert.Equal(
            "ops",
            (string)(await node.PostAsync($"/v1/imports/{refused.Json["id"]}/dismiss")).Json["dismissed"]["by"]
        );
    }

    [Theory]
    [InlineData("/v1/sources/nope/imports", "ops", 404)]
    [InlineData("/v1/sources/hr/imports", "plain", 403)]
    [InlineData("/v1/sources/guarded/imports", "payroll", 403)]
    [InlineData("/v1/sources/guarded/imports", "hr-ops", 403)]
    [InlineData("/v1/sources/hr/imports?dryrun=yes", "ops", 400)]
    [InlineData("/v1/imports/999/approve", "ops", 404)]
    [InlineData("/v1/imports/last/dismiss", "ops", 400)]
    public async Task A_wrong_request_gets_problem_details(string path, string token, int status)
    {
        var answer = await node.PostAsync(path, Roster("W", 1), token);

        Assert.Equal((status, "application/problem+json"), (answer.Status, answer.ContentType));
    }

    [Fact]
    public async Task A_form_is_not_taken_for_a_file()
    {
        using var form = new MultipartFormDataContent { new StringContent(Roster("F", 1)) };

        var answer = await node.SendAsync(HttpMethod.Post, "/v1/sources/hr/imports", form, "ops");

        Assert.Contains("--data-binary", answer.Text);
    }

    [Fact]
    public async Task A_body_that_is_cut_short_applies_nothing()
    {
        using var client = await BeginUploadAsync("cut", Roster("C", 5), missingBytes: 14);
        client.Shutdown(SocketShutdown.Send);
        await ReadUntilClosedAsync(client);

        // A source's imports take turns, so this one would come after it.
        await node.PostAsync("/v1/sources/cut/imports?dryRun=true", Roster("C", 5));

        Assert.Empty(await RunsOfAsync("cut"));
    }

    [Fact]
    public async Task A_run_goes_on_to_its_end_when_its_client_hangs_up()
    {
        using (await BeginUploadAsync("left", Roster("L", 500), missingBytes: 0))
        {
            await Wait.UntilAsync(async () => await RunsOfAsync("left") is [_]);
        }

        await Wait.UntilAsync(async () => (string)(await RunsOfAsync("left"))[0]["outcome"] == "applied");
    }

    [Theory]
    [InlineData("payroll", "payroll:1", "payroll:job", "")]
    [InlineData("payroll", "hire", "payroll:job", "factId")]
    [InlineData("payroll", "Payroll:2", "payroll:job", "factId")]
    [InlineData("payroll", "payroll:3", "job", "engagement")]
    [InlineData("payroll", "payroll:4", "", "engagement")]
    [InlineData("payroll", "payroll:5", "*", "engagement")]
    [InlineData("plain", "anything", "*", "")]
    public async Task A_token_with_a_prefix_submits_only_its_own(string token, string fact, string job, string field)
    {
        var tried = Fact(Operation.Terminate, Day(2), fact, "P1") with { Engagement = job };
        var own = Fact(Operation.Hire, Day(1), $"payroll:beside-{fact}", "P2") with { Engagement = "payroll:job" };

        var answer = await node.PostAsync("/v1/events", ContractJson.Of(new[] { tried, own }), token);

        var results = answer.Json["results"];
        Assert.Equal(field, (string)results[0]["field"] ?? "");
        Assert.Equal("applied", (string)results[1]["outcome"]);
        Assert.Equal(field is "", (await node.GetAsync("/v1/subjects/P1/history")).Text.Contains($"\"{fact}\""));
    }

    [Theory]
    [InlineData("ingest", "sources = [hr, typo]", "\"typo\", which is no source")]
    [InlineData("ingest", "prefix = \"\"", "would limit nothing")]
    [InlineData("reader", "prefix = a", "not what is read")]
    public void A_scope_that_cannot_be_meant_is_an_error_in_the_settings(string role, string settings, string cause)
    {
        var token = Section.Root(Hocon.Parse("node.conf", settings, RepeatedKeys.LastCounts));

        var error = Assert.Throws<DtrException>(() => TokenScope.Read(token, Words.Parse<Role>(role).Value, ["hr"]));

        Assert.Contains(cause, error.Message);
    }

    private static string Roster(string letter, int people) =>
        "Employee ID,Hire Date\n"
        + string.Concat(Enumerable.Range(1, people).Select(id => $"{letter}{id},2020-01-06\n"));

    private static void AssertOutcome(int status, string outcome, Answered answer) =>
        Assert.Equal((status, outcome), (answer.Status, (string)answer.Json["outcome"]));

    private static async Task ReadUntilClosedAsync(Socket client)
    {
        try
        {
            await new NetworkStream(client).CopyToAsync(Stream.Null);
        }
        catch (IOException)
        {
            // The node may reset the connection.
        }
    }

    private async Task<JsonArray> RunsOfAsync(string source) =>
        (await node.GetAsync($"/v1/imports?source={source}")).Json["items"].AsArray();

    private async Task<Socket> BeginUploadAsync(string source, string body, int missingBytes)
    {
        var head =
            $"POST /v1/sources/{source}/imports HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ops\r\n"
            + $"Content-Length: {body.Length + missingBytes}\r\n\r\n";
        var client = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await client.ConnectAsync(node.Address.Host, node.Address.Port);
        await client.SendAsync(Encoding.ASCII.GetBytes(head + body));
        return client;
    }
}
