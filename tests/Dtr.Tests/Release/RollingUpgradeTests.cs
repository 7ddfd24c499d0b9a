using System.Text.Json.Nodes;
using Dtr.Client;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Xunit.Abstractions;

namespace Dtr.Tests.Release;

[Collection(Alone.Name)]
[Trait("Needs", "Processes")]
public sealed class RollingUpgradeTests(ITestOutputHelper output)
{
    private const int ClusterSize = 3;

    private static readonly TimeSpan MostLateness = TimeSpan.FromSeconds(60);

    private readonly string[] _addresses =
    [
        .. Enumerable.Range(0, ClusterSize).Select(_ => $"127.0.0.1:{FreePort.Next()}"),
    ];

    private string AllAddresses => string.Join(',', _addresses);

    [SkippableTheory]
    [MemberData(nameof(ReleaseCases.EachRelease), MemberType = typeof(ReleaseCases))]
    public async Task A_cluster_rolls_from_a_release_under_load_and_loses_no_record_and_no_exit(string release)
    {
        var released = await DtrBuild.ReleasedAsync(release);
        await using var installation = await Installation.CreateAsync(DatabaseKind.Postgres, output);
        var nodes = new NodeProcess[ClusterSize];
        for (var index = 0; index < ClusterSize; index++)
        {
            nodes[index] = await installation.StartNodeAsync(released, FlagsOf(index));
        }

        await WaitUntilWholeAsync(nodes);

        // Clients are upgraded last, so the load comes from the release.
        using var stream = new LeaverStream(released, AllAddresses);
        await WaitUntilAnotherExitFiresAsync(nodes[0]);
        var replacements = new List<Replacement>();
        for (var index = 0; index < ClusterSize; index++)
        {
            var startedAt = DateTimeOffset.UtcNow;
            nodes[index] = await installation.UpgradeAsync(nodes[index], FlagsOf(index));
            await WaitUntilWholeAsync(nodes);
            await WaitUntilAnotherExitFiresAsync(nodes[index]);
            replacements.Add(new(startedAt, DateTimeOffset.UtcNow));
        }

        var leavers = await stream.FinishAsync();

        // These reads wake no subject, so each exit must fire by itself.
        var api = new NodeApi(nodes[0]);
        await using var client = nodes[0].Connect();
        await Wait.UntilAsync(async () => !await client.GetUpcomingAsync().AnyAsync(), seconds: 120);
        await api.WaitUntilDeliveredAsync();
        var changes = await client.GetChangesAsync().ToListAsync();
        output.WriteLine($"{leavers.Count} leavers, and {changes.Count(IsTimer)} exits that fired by a timer.");

        await AssertRecordsAreStoredAsync(client, leavers);
        AssertEachExitIsAnnouncedOnce(changes, leavers);
        Assert.All(replacements, replacement => Assert.Contains(changes, replacement.SawFallDue));
        await AssertTargetsHaveEverythingAsync(installation, changes);
        await DtrBuild.Current.AssertVerifiesAsync(nodes[0], leavers.Count);
    }

    private string[] FlagsOf(int index) => ["--listen", _addresses[index], "--join", AllAddresses];

    private static bool IsTimer(Change change) => change.Cause == ChangeCause.Timer;

    private static async Task WaitUntilWholeAsync(NodeProcess[] nodes)
    {
        foreach (var node in nodes)
        {
            await Wait.UntilAsync(async () => IsWhole(await new NodeApi(node).GetAsync("status")), seconds: 120);
        }
    }

    private static bool IsWhole(JsonNode status)
    {
        var members = status["members"].AsArray();
        return (bool)status["ready"]
            && members.Count == ClusterSize
            && members.All(member => (string)member["status"] == "up" && (bool)member["reachable"]);
    }

    /// <summary>
    /// Waits for the timer of an exit that is not yet due, which shows that the cluster works as it is now.
    /// </summary>
    private static async Task WaitUntilAnotherExitFiresAsync(NodeProcess node)
    {
        var now = DateTimeOffset.UtcNow;
        var api = new NodeApi(node);
        string cursor = null;
        await Wait.UntilAsync(
            async () =>
            {
                var changes = await api.ListAsync("changes", cursor);
                cursor = (string)changes.LastOrDefault()?["cursor"] ?? cursor;
                return changes.Exists(change => (DateTimeOffset?)change["dueAt"] > now);
            },
            seconds: 120
        );
    }

    private static async Task AssertRecordsAreStoredAsync(DtrClient client, List<Leaver> leavers)
    {
        foreach (var leaver in leavers)
        {
            var history = await client.GetHistoryAsync(leaver.Subject);
            var records = history.Select(item => item.Record).OrderBy(record => record.EffectiveAt).ToList();
            Assert.Equal(["hire", "exit"], records.Select(record => record.FactId));
            Assert.Equal(leaver.ExitAt, records[1].EffectiveAt);
        }
    }

    private static void AssertEachExitIsAnnouncedOnce(List<Change> changes, List<Leaver> leavers)
    {
        var changesBySubject = changes.ToLookup(change => change.Subject);
        Assert.All(leavers, leaver =>
        {
            var own = changesBySubject[leaver.Subject].ToList();
            Assert.Equal(Enumerable.Range(1, own.Count), own.Select(change => (int)change.Version));

            // An exit that was held up until it was due is announced on arrival, and has no timer.
            var exit = Assert.Single(own, change => change.Type == ChangeType.Deactivated);
            Assert.Same(own[^1], exit);
            Assert.InRange(exit.RecordedAt, leaver.ExitAt, leaver.ExitAt + MostLateness);
            if (IsTimer(exit))
            {
                Assert.Equal(leaver.ExitAt, exit.DueAt);
            }
        });
    }

    private static async Task AssertTargetsHaveEverythingAsync(Installation installation, List<Change> changes)
    {
        var posted = installation.Webhook.Requests.Select(post => (string)JsonNode.Parse(post.Body)["data"]["cursor"]);
        Assert.Equal(changes.Select(change => change.Cursor).Order(), posted.Distinct().Order());

        // A request that a stopped node left under way can land late, and is then undone by a second look.
        await Wait.UntilAsync(async () => await installation.Scim.UsersAsync("active eq true") is []);
        Assert.NotEmpty(await installation.Scim.UsersAsync("active eq false"));
    }

    /// <summary>The time from one node's stop until the cluster worked with its successor.</summary>
    private sealed record Replacement(DateTimeOffset From, DateTimeOffset Until)
    {
        public bool SawFallDue(Change change) => change.DueAt >= From && change.DueAt <= Until;
    }
}
