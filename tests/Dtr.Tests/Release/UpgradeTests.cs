using System.Text.Json.Nodes;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Release;

/// <summary>A released node writes a database and stops, and the current build takes its place.</summary>
[Trait("Needs", "Processes")]
public sealed class UpgradeTests(ITestOutputHelper output) : IDisposable
{
    // An answer for "now" would name the moment at which it was asked.
    private const string FixedTime = "2080-01-01";

    private static readonly JsonComparison ApartFromWording = new((field, _) => JsonComparison.IsWording(field));

    private readonly SampleCompany _company = new();

    public void Dispose() => _company.Dispose();

    [SkippableTheory]
    [MemberData(nameof(ReleaseCases.EachReleaseAndDatabase), MemberType = typeof(ReleaseCases))]
    public async Task A_released_database_opens_whole(string release, DatabaseKind database)
    {
        var released = await DtrBuild.ReleasedAsync(release);
        await using var installation = await Installation.CreateAsync(database, output);
        var oldNode = await installation.StartNodeAsync(released);
        await ImportEverythingAsync(released, oldNode);
        await released.SucceedAsync(oldNode, _company.SendRecords);
        await released.SucceedAsync(oldNode, "hold", "R1", "--reason", "a lost laptop");
        await new NodeApi(oldNode).WaitUntilDeliveredAsync();
        var dismissal = Fact(Operation.Terminate, Day(30), "dismissal", "S2");
        await LeaveWaitingAsync(installation, released, oldNode, dismissal);
        var before = await ReadEverythingAsync(released, oldNode);

        var newNode = await installation.UpgradeAsync(oldNode);

        ApartFromWording.AssertKept(before, await ReadEverythingAsync(DtrBuild.Current, newNode));
        await DtrBuild.Current.AssertVerifiesAsync(newNode, subjects: 11);

        // The old hold can be lifted, and an old cursor leads to that change alone.
        await using var client = newNode.Connect();
        await client.ReleaseAsync("R1");
        var oldChanges = before["changes"].AsArray();
        var change = Assert.Single(await client.GetChangesAsync((string)oldChanges[^1]["cursor"]).ToListAsync());
        Assert.Equal("R1", change.Subject);
        Assert.Equal(ChangeType.Activated, change.Type);
        Assert.Equal(oldChanges.Count(old => (string)old["subject"] == "R1") + 1, change.Version);
    }

    [SkippableTheory]
    [MemberData(nameof(ReleaseCases.EachReleaseAndDatabase), MemberType = typeof(ReleaseCases))]
    public async Task Deliveries_that_a_release_left_waiting_reach_the_webhook_and_the_linked_accounts(
        string release,
        DatabaseKind database
    )
    {
        var released = await DtrBuild.ReleasedAsync(release);
        await using var installation = await Installation.CreateAsync(database, output);
        var oldNode = await installation.StartNodeAsync(released);
        await released.SucceedAsync(oldNode, _company.Send(Hire("leaver"), Hire("mover")));
        await new NodeApi(oldNode).WaitUntilDeliveredAsync();
        var leaverAccount = await DisguiseAccountAsync(installation.Scim, "leaver");
        var moverAccount = await DisguiseAccountAsync(installation.Scim, "mover");
        installation.Webhook.Requests.Clear();
        var move = Fact(Operation.Update, Day(30), "move", "mover").With("title", "Director");
        await LeaveWaitingAsync(installation, released, oldNode, Exit(Day(30), "leaver"), move);

        Assert.Equal(0, await oldNode.StopAsync());
        var refusedPosts = installation.Webhook.Requests.ToList();
        installation.Webhook.Requests.Clear();
        installation.Webhook.Handle = FaultyProxy.Faithful;
        installation.ScimProxy.Handle = FaultyProxy.Faithful;
        var newNode = await installation.StartNodeAsync(DtrBuild.Current);
        var api = new NodeApi(newNode);
        await api.WaitUntilDeliveredAsync();

        var accounts = (await installation.Scim.UsersAsync()).ToDictionary(account => (string)account["id"]);
        Assert.Equal(2, accounts.Count);
        Assert.False((bool)accounts[leaverAccount]["active"]);
        Assert.True((bool)accounts[moverAccount]["active"]);
        Assert.Equal("Director", (string)accounts[moverAccount]["title"]);

        // Nothing that was confirmed is posted again, and a receiver can tell each retry by its id.
        var postsBefore = BodiesById(refusedPosts);
        var postsAfter = BodiesById(installation.Webhook.Requests);
        Assert.Equal(2, postsAfter.Count);
        ApartFromWording.AssertKept(postsBefore, postsAfter);

        Assert.Equal(["confirmed", "confirmed"], await LastOutcomesAsync(api, "leaver"));
        Assert.Equal(["confirmed", "confirmed"], await LastOutcomesAsync(api, "mover"));
        await DtrBuild.Current.AssertVerifiesAsync(newNode, subjects: 2);
    }

    [SkippableTheory]
    [MemberData(nameof(ReleaseCases.EachReleaseAndDatabase), MemberType = typeof(ReleaseCases))]
    public async Task Repeating_a_release_s_last_import_stores_nothing(string release, DatabaseKind database)
    {
        var released = await DtrBuild.ReleasedAsync(release);
        await using var installation = await Installation.CreateAsync(database, output);
        var oldNode = await installation.StartNodeAsync(released);
        await ImportEverythingAsync(released, oldNode);
        await new NodeApi(oldNode).WaitUntilDeliveredAsync();
        var before = await ReadSubjectsAsync(new NodeApi(oldNode));

        var newNode = await installation.UpgradeAsync(oldNode);
        var roster = await DtrBuild.Current.SucceedAsync(newNode, _company.ImportSecondRoster);
        var log = await DtrBuild.Current.SucceedAsync(newNode, _company.ImportSecondLog);

        Assert.Equal(0, (int)roster.Json[^1]["records"]);
        Assert.Equal(0, (int)log.Json[^1]["records"]);
        Assert.Equal(9, before.Count);
        ApartFromWording.AssertKept(before, await ReadSubjectsAsync(new NodeApi(newNode)));
    }

    private async Task ImportEverythingAsync(DtrBuild build, NodeProcess node)
    {
        await Task.WhenAll(
            build.SucceedAsync(node, _company.ImportFirstRoster),
            build.SucceedAsync(node, _company.ImportFirstLog)
        );
        await Task.WhenAll(
            build.SucceedAsync(node, _company.ImportSecondRoster),
            build.SucceedAsync(node, _company.ImportSecondLog)
        );
    }

    /// <summary>
    /// Breaks both targets, sends one record for each subject, and waits until each delivery has failed.
    /// </summary>
    private async Task LeaveWaitingAsync(
        Installation installation,
        DtrBuild build,
        NodeProcess node,
        params FactRecord[] records
    )
    {
        installation.ScimProxy.Handle = (_, _) => Task.FromResult(new Reply(500));
        installation.Webhook.Handle = (_, _) => Task.FromResult(new Reply(500));
        await build.SucceedAsync(node, _company.Send(records));
        await new NodeApi(node).WaitUntilEveryTargetAsync(target => (int)target["failing"] == records.Length);
    }

    /// <summary>
    /// Renames an account and drops its externalId, so that only the stored link leads to it. Returns its id.
    /// </summary>
    private static async Task<string> DisguiseAccountAsync(ScimServer scim, string subject)
    {
        var account = await scim.UserAsync(subject);
        var id = (string)account["id"];
        await scim.SendAsync(
            HttpMethod.Put,
            $"/{id}",
            $$"""{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],"userName":"renamed-{{id}}","active":true}"""
        );
        Assert.Null(await scim.UserAsync(subject));
        return id;
    }

    /// <summary>All that an upgrade must keep. Whatever a later format stores belongs here too.</summary>
    private static async Task<JsonObject> ReadEverythingAsync(DtrBuild build, NodeProcess node)
    {
        var api = new NodeApi(node);
        var export = await build.SucceedAsync(node, "export", "--at", FixedTime);
        var status = await api.GetAsync("status");
        var targets = await api.ListAsync("targets");
        return new()
        {
            ["export"] = new JsonArray([.. export.Json]),
            ["changes"] = new JsonArray([.. await api.ListAsync("changes")]),
            ["upcoming"] = new JsonArray([.. await api.ListAsync("upcoming")]),
            ["sources"] = status["sources"].DeepClone(),
            ["backlogs"] = new JsonArray([.. targets.Select(BacklogOf)]),
            ["subjects"] = await ReadSubjectsAsync(api),
        };
    }

    // The rest of a target's status moves on with each retry.
    private static JsonObject BacklogOf(JsonNode target) =>
        new()
        {
            ["name"] = (string)target["name"],
            ["backlog"] = (int)target["backlog"],
            ["oldestWaiting"] = (string)target["oldestWaiting"],
        };

    private static async Task<JsonObject> ReadSubjectsAsync(NodeApi api)
    {
        var subjects = new JsonObject();
        foreach (var person in await api.ListAsync("subjects"))
        {
            var subject = (string)person["subject"];
            subjects[subject] = new JsonObject
            {
                ["history"] = await api.GetAsync($"subjects/{subject}/history"),
                ["deliveries"] = await api.GetAsync($"subjects/{subject}/deliveries"),
            };
        }

        return subjects;
    }

    private static JsonObject BodiesById(IEnumerable<Seen> posts)
    {
        var bodies = new JsonObject();
        foreach (var post in posts)
        {
            bodies[post.Headers["webhook-id"]] = JsonNode.Parse(post.Body);
        }

        return bodies;
    }

    private static async Task<List<string>> LastOutcomesAsync(NodeApi api, string subject)
    {
        var changes = await api.ListAsync($"subjects/{subject}/deliveries");
        return [.. changes[^1]["deliveries"].AsArray().Select(delivery => (string)delivery["outcome"])];
    }
}
