using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Web;

[Trait("Needs", "Processes")]
public class AccessTests(WebNode web) : IClassFixture<WebNode>
{
    [Fact]
    public async Task With_no_tokens_a_node_serves_only_loopback_and_its_own_pages()
    {
        using var scratch = new Scratch();
        var refused = await Shell.DtrAsync("serve", "--data", scratch["data"], "--http", "192.0.2.1:4080");
        Assert.Equal(2, refused.Exit);
        Assert.Contains("there are no tokens", refused.Error);

        await using var open = await NodeProcess.StartAsync("--data", scratch["data"]);
        var ownPage = await web.SendAsync(
            "POST",
            $"{open.Http}/v1/events",
            body: ContractJson.Of(Hire()),
            headers: ("Origin", open.Http)
        );
        Assert.Equal(200, ownPage.Status);

        var foreignHost = await web.SendAsync("GET", $"{open.Http}/v1/subjects", headers: ("Host", "rebound.example"));
        Assert.Equal(403, foreignHost.Status);

        var foreignOrigin = await web.SendAsync(
            "POST",
            $"{open.Http}/v1/subjects/E1/release",
            headers: ("Origin", "http://127.0.0.1:1")
        );
        Assert.Equal(403, foreignOrigin.Status);

        var forgedForm = await web.SendAsync("POST", $"{open.Http}/person/hold?id=E1", body: "reason=forged");
        Assert.Equal(403, forgedForm.Status);

        var healthCheck = await web.SendAsync(
            "GET",
            $"{open.Http}/health/ready",
            headers: ("Host", "balancer.example")
        );
        Assert.Equal(200, healthCheck.Status);
    }

    [Fact]
    public async Task A_stream_ends_when_its_token_is_withdrawn()
    {
        using var scratch = new Scratch();
        var tokenFile = scratch.Write("token", "first");
        var config = scratch.Write(
            "dtr.conf",
            $$"""dtr.http.tokens.audit { role = reader, token-file = "{{tokenFile}}" }"""
        );
        await using var node = await NodeProcess.StartAsync("--data", scratch["data"], "--config", config);
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Add("Authorization", "Bearer first");
        http.DefaultRequestHeaders.Add("Accept", "text/event-stream");
        await using var stream = await http.GetStreamAsync($"{node.Http}/v1/changes");

        scratch.Write("token", "second");

        await stream.CopyToAsync(Stream.Null).WaitAsync(TimeSpan.FromSeconds(10));
    }

    [Fact]
    public async Task The_cookie_is_guarded_opens_only_the_console_and_cannot_be_used_by_a_forged_form()
    {
        await web.SubmitAsync(Hire("C1"));
        var form = await web.GetAsync("/sign-in", token: null);
        var signedIn = await SendWithCookieAsync(
            "POST",
            "/sign-in?then=//elsewhere.example",
            Cookie(form),
            $"token=operator&proof={Proof(form)}"
        );
        Assert.Equal("/", signedIn.Message.Headers.Location.ToString());
        Assert.Matches("samesite=strict; httponly", signedIn.Header("Set-Cookie"));
        Assert.DoesNotContain("operator", Cookie(signedIn));

        var cookies = $"{Cookie(form)}; {Cookie(signedIn)}";
        var page = await SendWithCookieAsync("GET", "/person?id=C1", cookies);
        Assert.StartsWith("default-src 'none'", page.Header("Content-Security-Policy"));

        var apiCall = await SendWithCookieAsync("POST", "/v1/subjects/C1/release", cookies);
        Assert.Equal(401, apiCall.Status);

        var alteredExpiry = await SendWithCookieAsync("GET", "/people", Cookie(signedIn).Replace("=", "=9"));
        Assert.Equal(302, alteredExpiry.Status);

        var staleProof = await SendWithCookieAsync(
            "POST",
            "/person/hold?id=C1",
            cookies,
            $"reason=x&proof={Proof(form)}"
        );
        Assert.Equal(403, staleProof.Status);

        var freshProof = await SendWithCookieAsync(
            "POST",
            "/person/hold?id=C1",
            cookies,
            $"reason=x&proof={Proof(page)}"
        );
        Assert.Equal(302, freshProof.Status);

        var readersPage = await web.GetAsync("/person?id=C1");
        Assert.DoesNotContain("Release the hold", readersPage.Text);

        var readersRelease = await web.PostAsync("/person/release?id=C1", "", "reader");
        Assert.Equal(403, readersRelease.Status);

        Task<Answered> SendWithCookieAsync(string method, string path, string cookie, string body = null) =>
            web.SendAsync(method, web.Node.Http + path, body: body, headers: ("Cookie", cookie));

        static string Proof(Answered page) => Regex.Match(page.Text, "name=\"proof\" value=\"(\\w+)\"").Groups[1].Value;

        static string Cookie(Answered answer) => answer.Header("Set-Cookie").Split(';')[0];
    }

    [Fact]
    public async Task HTTPS_is_a_setting()
    {
        using var scratch = new Scratch();
        (await Shell.DtrAsync("certs", scratch.Folder)).Succeeded();
        var config = scratch.Write(
            "dtr.conf",
            $$"""
            dtr.http.tls.certificate-file = "{{scratch["node/cert.pem"]}}"
            dtr.http.tls.key-file = "{{scratch["node/key.pem"]}}"
            """
        );
        await using var node = await NodeProcess.StartAsync("--data", scratch["data"], "--config", config);
        using var http = new HttpClient(
            new HttpClientHandler
            {
                ServerCertificateCustomValidationCallback = (_, certificate, _, _) => certificate.Subject == "CN=node",
            }
        );
        Assert.StartsWith("https", node.Http);
        Assert.Equal("ready\n", await http.GetStringAsync($"{node.Http}/health/ready"));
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
            {
                var hire = ContractJson.Of(Hire($"{Guid.NewGuid()}"));
                var answer = await web.SendAsync("POST", $"{node.Http}/v1/events", body: hire);
                return answer.Status == status && answer.Message.Headers.RetryAfter is not null;
            });
    }

    [Theory]
    [InlineData("=1+1", "\"'=1+1\"")]
    [InlineData(" @SUM(A1)", "\"' @SUM(A1)\"")]
    [InlineData("\t=1\r\n=2\u202e", "\"\\u0009=1\\u000d\\u000a=2\\u202e\"")]
    [InlineData("a;\"-2", "\"a;'\"\"-2\"")]
    [InlineData("Jean-Luc", "\"Jean-Luc\"")]
    public void No_cell_of_a_download_can_become_a_formula(string cell, string written) =>
        Assert.Equal(written, Dtr.Web.Console.Upcoming.UpcomingCsv.Quoted(cell));
}
