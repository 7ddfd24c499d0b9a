using System.Globalization;
using System.Text.Json.Nodes;
using Xunit.Abstractions;

namespace Dtr.Tests.Release;

/// <summary>A released dtr runs the same commands against a released node and a current one.</summary>
[Trait("Needs", "Processes")]
public sealed class ReleasedCommandTests(ITestOutputHelper output) : IDisposable
{
    private readonly SampleCompany _company = new();
    private readonly DateTimeOffset _startedAt = DateTimeOffset.UtcNow;

    public void Dispose() => _company.Dispose();

    [SkippableTheory]
    [MemberData(nameof(ReleaseCases.EachReleaseAndDatabase), MemberType = typeof(ReleaseCases))]
    public async Task A_released_dtr_gets_the_same_answers_from_a_current_node(string release, DatabaseKind database)
    {
        var released = await DtrBuild.ReleasedAsync(release);
        await using var oldInstallation = await Installation.CreateAsync(database, output);
        await using var newInstallation = await Installation.CreateAsync(database, output);

        var transcripts = await Task.WhenAll(
            RunScriptAsync(released, oldInstallation, nodeBuild: released),
            RunScriptAsync(released, newInstallation, nodeBuild: DtrBuild.Current)
        );

        new JsonComparison(MayDiffer).AssertKept(transcripts[0], transcripts[1]);
    }

    /// <summary>Returns each command's lines of JSON, by the name of its step.</summary>
    private async Task<JsonObject> RunScriptAsync(DtrBuild dtr, Installation installation, DtrBuild nodeBuild)
    {
        var node = await installation.StartNodeAsync(nodeBuild);
        var api = new NodeApi(node);
        var transcript = new JsonObject();
        await api.WaitUntilDeliveredAsync();

        await StepAsync("send", _company.SendRecords);
        await StepAsync("first roster", _company.ImportFirstRoster);
        await StepAsync("second roster", _company.ImportSecondRoster);
        await StepAsync("log", _company.ImportFirstLog);
        await StepAsync("hold", "hold", "R1", "--reason", "a lost laptop");
        await StepAsync("export", "export");
        await StepAsync("release", "release", "R1", "--reason", "it was found");
        await StepAsync("show", "show", "R2", "--at", "2090-07-15");
        await StepAsync("history", "history", "S2");
        await StepAsync("deliveries", "history", "R1", "--deliveries");
        await StepAsync("upcoming", "upcoming");
        await StepAsync("changes", "changes");
        await StepAsync("status", "status");
        await StepAsync("targets", "targets");

        var leaver = await installation.Scim.UserAsync("R6");
        await installation.Scim.SetActiveAsync((string)leaver["id"], active: true);
        await StepAsync("sync", "targets", "sync", "directory");
        await StepAsync("verify", "verify");
        await StepAsync("rewind", "rewind", "--dry-run");

        // The subjects of one request reach the feed in any order.
        var changes = transcript["changes"].AsArray().OrderBy(change => (string)change["subject"]);
        transcript["changes"] = new JsonArray([.. changes.Select(change => change.DeepClone())]);
        return transcript;

        // Deliveries settle after each step, so that none is superseded on one node and confirmed on the other.
        async Task StepAsync(string name, params string[] arguments)
        {
            var finished = await dtr.SucceedAsync(node, arguments);
            Assert.NotEmpty(finished.Json);
            transcript.Add(name, new JsonArray([.. finished.Json]));
            await api.WaitUntilDeliveredAsync();
        }
    }

    private bool MayDiffer(string field, string value) =>
        JsonComparison.IsWording(field)
        || field is "node" or "address" or "database" or "cursor" or "detail"
        || IsDuringThisTest(value);

    // The dates in the company's files are years away, and must be equal.
    private bool IsDuringThisTest(string value) =>
        DateTimeOffset.TryParse(value, CultureInfo.InvariantCulture, out var time)
        && time >= _startedAt
        && time <= DateTimeOffset.UtcNow;
}
