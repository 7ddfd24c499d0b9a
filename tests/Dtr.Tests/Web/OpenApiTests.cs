using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Microsoft.OpenApi;

namespace Dtr.Tests.Web;

[Trait("Needs", "Processes")]
public class OpenApiTests(WebNode web) : IClassFixture<WebNode>
{
    private const string Header = "Employee ID,Hire Date\n";

    private static readonly string[] Tokens = [null, "wrong", "reader", "ingest", "operator"];

    [Fact]
    public async Task The_document_is_valid()
    {
        var answer = await web.GetAsync("/openapi/v1.json", token: null);

        Assert.Empty(OpenApiDocument.Parse(answer.Text).Diagnostic.Errors);
    }

    [Fact]
    public async Task The_document_keeps_every_promise_of_the_released_one()
    {
        var released = new ApiDescription(await File.ReadAllTextAsync($"{Shell.Root}/tests/golden/1/openapi.json"));
        var current = await DescriptionAsync();

        var broken = released.Promises().Except(current.Promises()).ToList();

        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public async Task The_document_has_every_route_of_the_API_and_none_of_the_console()
    {
        var paths = (await DescriptionAsync()).Routes.Select(route => route.Path).ToList();
        var declared = Directory
            .EnumerateFiles($"{Shell.Root}/src/Dtr.Web/Api", "*.cs", SearchOption.AllDirectories)
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), "\"(/(v1/|health/|metrics).*?)\""))
            .Select(match => match.Groups[1].Value);

        Assert.Equal(declared.Distinct().Order(), paths.Distinct().Order());
    }

    [Fact]
    public async Task The_document_is_true_of_every_route_and_role()
    {
        var description = await DescriptionAsync();

        // Between them, these have every field that a record or its explanation may leave out.
        var exit = Exit(Time("2091-01-01"), "D1");
        var secondJob = Fact(Operation.Hire, Day(1), "second", "D1") with
        {
            Engagement = "job-2",
            EffectiveSequence = 1,
        };
        var submitted = await web.SubmitAsync(Hire("D1").With("site", "Oslo"), secondJob, exit, exit.Revised());
        Assert.Equal(0, (int)submitted.Json["rejected"]);

        // An export that ends everyone is stopped, which leaves a run to approve.
        await web.PostAsync("/v1/sources/temps/imports", Header + "T1,2020-01-06\n");
        var stopped = await web.PostAsync("/v1/sources/temps/imports", Header);
        AssertDocumented(description, description.Routes.Single(route => route.Path.Contains("/sources/")), stopped);

        foreach (var route in description.Routes)
        {
            var id = route.Path.StartsWith("/v1/imports", StringComparison.Ordinal) ? $"{stopped.Json["id"]}" : "D1";
            foreach (var token in Tokens)
            {
                var url = web.Node.Http + route.Path.Replace("{id}", id).Replace("{name}", "hr");
                var answer = await web.SendAsync(route.Method, url, token, BodyFor(route));

                Assert.Equal((route.Path, token, ExpectedStatus(route, token)), (route.Path, token, answer.Status));
                AssertDocumented(description, route, answer);
            }
        }
    }

    private static string BodyFor(ApiDescription.Route route) =>
        route switch
        {
            { Method: "GET" } => null,
            { Path: "/v1/events" } => ContractJson.Of(Hire("D1").With("site", "Oslo")) + "\n{\"subject\":\"D1\"}",
            { Path: "/v1/sources/{name}/imports" } => Header + "H1,2020-01-06\n",
            _ => """{"reason":"why"}""",
        };

    private static int ExpectedStatus(ApiDescription.Route route, string token)
    {
        if (!route.NeedsToken)
        {
            return 200;
        }

        if (token is null or "wrong")
        {
            return 401;
        }

        // The description names the roles, and each token's text is its role.
        if (!((string)route.Operation["description"]).Contains(token))
        {
            return 403;
        }

        // This node has no target with accounts, and none that was removed.
        return route.Path.Split('/')[^1] is "link" or "unlink" or "move" or "drop" ? 400 : 200;
    }

    private static void AssertDocumented(ApiDescription description, ApiDescription.Route route, Answered answer)
    {
        var response = description.Resolve(route.Operation["responses"][$"{answer.Status}"]);
        var schema = response["content"][answer.ContentType]["schema"];
        if ((string)schema["type"] != "string")
        {
            description.AssertDescribes(answer.Json, schema);
        }
    }

    private async Task<ApiDescription> DescriptionAsync() =>
        new((await web.GetAsync("/openapi/v1.json", token: null)).Text);
}
