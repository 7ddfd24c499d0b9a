using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;

namespace Dtr.Cli.Experiments;

/// <summary><c>dtr experiment --live</c>: the paper's most disordered workload, through a running node.</summary>
internal static class LiveExperiment
{
    public static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        await RequireNoTargetsAsync(client);

        var generator = new Generator(seed: 1, disorder: 0.75);
        var identities = generator.Identities(Results.FullSize, prefix: "experiment-").ToList();
        var records = identities.Sum(identity => identity.Delivered.Length);
        var rejected = await ProgressBar.RunAsync("Sending records", records, done =>
            SendAsync(client, identities, done)
        );
        var exact = await CountExactAsync(client, identities);

        var result = new LiveResult(identities.Count, records, rejected, exact, Score.Percent(exact, identities.Count));
        var summary =
            $"{records:N0} records went through the node. {exact:N0} of {identities.Count:N0} identities "
            + "equal the hidden truth, in the export and in their last change.";
        invocation.Out.Result(result, summary);
        return exact == identities.Count && rejected == 0 ? Exit.Done : Exit.Partial;
    }

    private static async Task RequireNoTargetsAsync(DtrClient client)
    {
        if (await client.GetTargetsAsync() is [var target, ..])
        {
            throw new DtrException(
                $"This node would deliver 10,000 invented people to {Text.Quote(target.Name)}. "
                    + "Use a node with no targets."
            );
        }
    }

    /// <summary>Returns how many records were rejected.</summary>
    private static async Task<int> SendAsync(DtrClient client, List<Identity> identities, Action<int> done)
    {
        // Round N sends each subject's Nth record, so every record is judged alone and in its order of delivery.
        var rounds = identities
            .SelectMany(identity => identity.Delivered.Index())
            .GroupBy(delivery => delivery.Index, delivery => delivery.Item);

        var rejected = 0;
        foreach (var round in rounds)
        {
            var receipt = await client.SubmitAsync(client.Name, [.. round], done, CancellationToken.None);
            rejected += receipt.Rejected;
        }

        return rejected;
    }

    private static async Task<int> CountExactAsync(DtrClient client, List<Identity> identities)
    {
        var exported = await client.ExportAsync().ToDictionaryAsync(state => state.Subject, state => state.State);
        var lastAnnounced = new Dictionary<string, State>();
        await foreach (var change in client.GetChangesAsync())
        {
            lastAnnounced[change.Subject] = change.State;
        }

        return identities.Count(identity => HasTruth(exported, identity) && HasTruth(lastAnnounced, identity));
    }

    private static bool HasTruth(Dictionary<string, State> states, Identity identity) =>
        states.TryGetValue(identity.History.Subject, out var state) && CompactState.Of(state) == identity.History.Truth;

    /// <summary>What <c>--json</c> prints.</summary>
    private sealed record LiveResult(int Histories, int Records, int Rejected, int Exact, double Accuracy);
}
