using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Web;

public class AccessTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task With_no_tokens_a_node_serves_only_loopback_and_its_own_pages()
    {
        using var scratch = new Scratch();
        var refused = await Shell.DtrAsync("serve", "--data", scratch["data"], "--http", "192.0.2.1:4080");
        Assert.Equal((2, true), (refused.Exit, refused.Error.Contains("there are no tokens")));

        await using var open = await NodeProcess.StartAsync("--data", scratch["data"]);
        Assert.Equal(
            200,
            (
                await web.SendAsync(
                    "POST",
                    $"{open.Http}/v1/events",
                    body: ContractJson.Of(Hire()),
                    headers: ("Origin", open.Http)
                )
            ).Status
        );
        Assert.Equal(
            403,
            (await web.SendAsync("GET", $"{open.Http}/v1/subjects", headers: ("Host", "rebound.example"))).Status
        );
        Assert.Equal(
            403,
            (
                await web.SendAsync(
                    "POST",
                    $"{open.Http}/v1/subjects/E1/release",
                    headers: ("Origin", "http://127.0.0.1:1")
                )
            ).Status
        );
        Assert.Equal(
            403,
            (await web.SendAsync("POST", $"{open.Http}/person/hold?id=E1", body: "reason=forged")).Status
        );
        Assert.Equal(
            200,
            (await web.SendAsync("GET", $"{open.Http}/health/ready", headers: ("Host", "balancer.example"))).Status
        );
    }

    [Fact]
    public async Task The_cookie_is_guarded_opens_only_the_console_and_cannot_be_used_by_a_forged_form()
    {
        await web.SubmitAsync(Hire("C1"));
        var form = await web.GetAsync("/sign-in", token: null);
        var signedIn = await web.SendAsync(
            "POST",
            $"{web.Node.Http}/sign-in?then=//elsewhere.example",
            body: $"token=operator&proof={Proof(form)}",
            headers: ("Cookie", Cookie(form))
        );
        Assert.Equal("/", signedIn.Message.Headers.Location.ToString());
        Assert.Matches("samesite=strict; httponly", signedIn.Message.Headers.GetValues("Set-Cookie").Single());
        Assert.DoesNotContain("operator", Cookie(signedIn));

        var cookies = ("Cookie", $"{Cookie(form)}; {Cookie(signedIn)}");
        var page = await web.SendAsync("GET", $"{web.Node.Http}/person?id=C1", headers: cookies);
        Assert.StartsWith("default-src 'none'", page.Message.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Equal(
            401,
            (await web.SendAsync("POST", $"{web.Node.Http}/v1/subjects/C1/release", headers: cookies)).Status
        );
        Assert.Equal(
            302,
            (
                await web.SendAsync(
                    "GET",
                    $"{web.Node.Http}/people",
                    headers: ("Cookie", Cookie(signedIn).Replace("=", "=9"))
                )
            ).Status
        );
        Assert.Equal(
            403,
            (
                await web.SendAsync(
                    "POST",
                    $"{web.Node.Http}/person/hold?id=C1",
                    body: $"reason=x&proof={Proof(form)}",
                    headers: cookies
                )
            ).Status
        );
        Assert.Equal(
            302,
            (
                await web.SendAsync(
                    "POST",
                    $"{web.Node.Http}/person/hold?id=C1",
                    body: $"reason=x&proof={Proof(page)}",
                    headers: cookies
                )
            ).Status
        );
        Assert.DoesNotContain("Release the hold", (await web.GetAsync("/person?id=C1")).Text);
        Assert.Equal(403, (await web.PostAsync("/person/release?id=C1", "", "reader")).Status);

        static string Proof(Answered page) => Regex.Match(page.Text, "name=\"proof\" value=\"(\\w+)\"").Groups[1].Value;

        static string Cookie(Answered answer) => answer.Message.Headers.GetValues("Set-Cookie").Single().Split(';')[0];
    }

    [Fact]
    public async Task HTTPS_is_a_setting()
    {
        using var scratch = new Scratch();
        (await Shell.DtrAsync("certs", scratch.Folder)).Succeeded();
        var config = scratch.Write(
            "dtr.conf",
            $$"""dtr.http.tls { certificate-file = "{{scratch["node/cert.pem"]}}", key-file = "{{scratch["node/key.pem"]}}" }"""
        );
        await using var node = await NodeProcess.StartAsync("--data", scratch["data"], "--config", config);
        using var http = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, certificate, _, _) => certificate.Subject == "CN=node",
            }
        );
        Assert.Equal(("https", "ready\n"), (node.Http[..5], await http.GetStringAsync($"{node.Http}/health/ready")));
    }

    [Fact]
    public async Task Overload_and_an_outage_are_answered_with_Retry_After()
    {
        using var scratch = new Scratch();
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var node = await NodeProcess.StartAsync(
            "--database",
            database.Url,
            "--config",
            scratch.Write("dtr.conf", "dtr.max-projector-backlog = 1")
        );
        await database.ExecuteAsync("ALTER TABLE dtr_subjects ADD CHECK (false)");
        await AwaitAsync(429);
        await database.ExecuteAsync("ALTER TABLE dtr_pending RENAME TO gone");
        await AwaitAsync(503);

        Task AwaitAsync(int status) =>
            Wait.UntilAsync(async () =>
                await web.SendAsync("POST", $"{node.Http}/v1/events", body: ContractJson.Of(Hire($"{Guid.NewGuid()}")))
                    is { Message.Headers.RetryAfter: not null } answer
                && answer.Status == status
            );
    }

    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData(" \t@SUM(A1)", "\"' \t'@SUM(A1)\"")]
    [InlineData("a;\"-2", "\"a;'\"\"-2\"")]
    [InlineData("Jean-Luc", "\"Jean-Luc\"")]
    public void No_cell_of_a_download_can_become_a_formula(string cell, string written) =>
        Assert.Equal(written, Dtr.Web.Console.Upcoming.UpcomingCsv.Quoted(cell));
}
