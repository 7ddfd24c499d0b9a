using System.Text;
using Microsoft.AspNetCore.Http;

namespace Dtr.Tests.Sources;

public sealed class HttpsSourceTests : SourceTest
{
    private const string Trusted = "ca-file = ca.pem";

    public HttpsSourceTests()
    {
        Scratch.Write("ca.pem", TestHttpsServer.AuthorityPem);
        Scratch.Write("token", "hunter2\n");
        Scratch.Write("password", "hunter2 é\n");
    }

    [Fact]
    public async Task A_node_imports_as_of_Last_Modified_or_else_now_and_shows_no_secret()
    {
        var people = 3;
        await using var server = await TestHttpsServer.StartAsync(http =>
        {
            var listed = people;
            http.Response.StatusCode = http.Request.Headers.Authorization == "Bearer hunter2" ? 200 : 401;
            http.Response.GetTypedHeaders().LastModified = listed == 3 ? HoursAgo(2) : null;
            return http.Response.WriteAsync(Roster(listed));
        });
        await using var node = await StartAsync(
            $"from = \"{server.Url}/report.csv?key=hunter2\", token-file = token, {Trusted}, {Quickly}"
        );
        await RunsAsync(node, 1);

        people = 4;
        await RunsAsync(node, 2);
        Scratch.Write("token", "wrong");
        await ProblemAsync(node, "answered 401");
        Assert.DoesNotContain("hunter2", await ProblemsAsync(node));

        var runs = await RunsAsync(node, 2);
        Assert.All(runs, run => Assert.Equal("report.csv", run.File));
        Assert.Equal(HoursAgo(2), runs[0].AsOf);
        Assert.InRange(runs[1].AsOf, HoursAgo(0), runs[1].At);
    }

    [Fact]
    public async Task Credentials_follow_a_redirect_only_on_their_own_server()
    {
        var sent = new List<string>();
        await using var other = await TestHttpsServer.StartAsync(http =>
        {
            sent.Add(http.Request.Headers.Authorization);
            return http.Response.WriteAsync(Roster(1));
        });
        await using var server = await TestHttpsServer.StartAsync(http =>
        {
            sent.Add(http.Request.Headers.Authorization);
            http.Response.Redirect(http.Request.Path == "/first" ? "/second" : other.Url);
            return Task.CompletedTask;
        });

        using var reader = OpenReader(
            $"from = \"{server.Url}/first\", user = ann, password-file = password, {Trusted}"
        );
        Assert.Single(await reader.ListAsync(default));
        var basic = $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes("ann:hunter2 é"))}";
        Assert.Equal([basic, basic, null], sent);
    }

    [Fact]
    public async Task A_file_that_was_just_written_is_taken_when_it_stops_growing()
    {
        var requests = 0;
        await using var server = await TestHttpsServer.StartAsync(http =>
        {
            http.Response.GetTypedHeaders().Date = HoursAgo(0);
            http.Response.GetTypedHeaders().LastModified = HoursAgo(0);
            requests++;
            return http.Response.WriteAsync(Roster(Math.Min(requests, 3)));
        });

        using var reader = OpenReader($"from = \"{server.Url}/hr.csv\", {Trusted}, {Quickly}");
        var file = Assert.Single(await reader.ListAsync(default));
        Assert.Equal(Roster(3), Encoding.UTF8.GetString(await reader.ReadAsync(file, default)));
    }

    [Theory]
    [InlineData("127.0.0.1", "short", Trusted, "cut off")]
    [InlineData("127.0.0.1", "large", $"{Trusted}, max-megabytes = 1", "larger than the limit of 1 MB")]
    [InlineData("127.0.0.1", "silent", $"{Trusted}, timeout = 200ms", "did not come in time")]
    [InlineData("127.0.0.1", "plain", Trusted, "not https")]
    [InlineData("127.0.0.1", "loop", Trusted, "redirects more than")]
    [InlineData("127.0.0.1", "missing", Trusted, "answered 404")]
    [InlineData("127.0.0.1", "large", "", "ca-file")]
    [InlineData("localhost", "large", Trusted, "NameMismatch")]
    public async Task A_doubtful_answer_is_a_failure(string host, string path, string settings, string said)
    {
        await using var server = await TestHttpsServer.StartAsync(MisbehaveAsync);
        var url = server.Url.Replace("127.0.0.1", host);
        var failure = await FailureAsync($"from = \"{url}/{path}?key=hunter2\"\n{settings}");
        Assert.Contains(said, failure);
        Assert.DoesNotContain("hunter2", failure);
    }

    private static async Task MisbehaveAsync(HttpContext http)
    {
        switch (http.Request.Path.Value)
        {
            case "/short":
                http.Response.ContentLength = 1000;
                await http.Response.WriteAsync(Roster(2));
                break;
            case "/large":
                await http.Response.WriteAsync(Roster(100_000));
                break;
            case "/silent":
                await http.Response.WriteAsync(Roster(2));
                await Task.Delay(Timeout.Infinite, http.RequestAborted);
                break;
            case "/plain":
                http.Response.Redirect($"http://{http.Request.Host}/");
                break;
            case "/loop":
                http.Response.Redirect("/loop");
                break;
            default:
                http.Response.StatusCode = 404;
                break;
        }
    }
}
