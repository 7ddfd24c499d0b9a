using System.Text.Json;
using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Experiments.Reports;
using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;

namespace Dtr.Cli.Experiments;

internal static class ExperimentCommand
{
    private static readonly Option<string> Out = Flags.Text(
        "--out",
        "DIR",
        "Where to write results.json, CSV and figures. Default: ./dtr-results"
    );
    private static readonly Option<bool> Live = Flags.Switch(
        "--live",
        "Instead, send 10,000 invented identities through a running node and check each. They stay in it, so use a spare node"
    );
    private static readonly JsonSerializerOptions Indented = new(ContractJson.Options) { WriteIndented = true };

    public static Command Create() =>
        new Command("experiment", "Run the paper's evaluation, and ours beyond it") { Out, Live }.Asks(
            Commands.WriteTimeout,
            (invocation, client) => invocation[Live] ? RunLiveAsync(invocation, client) : RunAsync(invocation)
        );

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        var folder = Directory.CreateDirectory(invocation[Out] ?? "dtr-results").FullName;
        var results = await ProgressBar.RunAsync("Running the evaluation", null, _ =>
            Task.FromResult(Results.Measure())
        );
        await File.WriteAllTextAsync(
            Path.Combine(folder, "results.json"),
            JsonSerializer.Serialize(results, Indented) + "\n"
        );
        foreach (var (name, chart) in Figures.Of(results))
        {
            await File.WriteAllTextAsync(Path.Combine(folder, $"{name}.svg"), chart.ToString());
        }

        foreach (var table in ResultTables.Of(results))
        {
            await File.WriteAllLinesAsync(
                Path.Combine(folder, $"{table.File}.csv"),
                table.Rows.Prepend(table.Headers).Select(row => string.Join(',', row))
            );
            if (!invocation.Json)
            {
                invocation.Out.Line(new Cell(table.Title, Tone.Strong));
                new Listing<string[]>(invocation.Out, "", table.Headers, row =>
                    Array.ConvertAll(row, cell => new Cell(cell))
                ).Print(table.Rows);
                invocation.Out.Line();
            }
        }

        invocation.Out.Result(
            results,
            $"{results.Histories:N0} histories. The results, tables and figures are in {folder}."
        );
        return Exit.Done;
    }

    private static async Task<Exit> RunLiveAsync(Invocation invocation, DtrClient client)
    {
        if (await client.GetTargetsAsync() is [var target, ..])
        {
            throw new DtrException(
                $"This node would deliver 10,000 invented people to {Text.Quote(target.Name)}. Use a node with no targets."
            );
        }

        var identities = new Generator(seed: 1, disorder: 0.75)
            .Identities(Results.FullSize, prefix: "experiment-")
            .ToList();
        var records = identities.Sum(identity => identity.Delivered.Length);

        // Round N sends each subject's Nth record, so every record is judged alone and in its order of delivery.
        var rejected = await ProgressBar.RunAsync("Sending records", records, async done =>
        {
            var count = 0;
            foreach (
                var round in identities
                    .SelectMany(identity => identity.Delivered.Index())
                    .GroupBy(delivery => delivery.Index, delivery => delivery.Item)
            )
            {
                count += (await client.SubmitAsync(client.Name, [.. round], done, CancellationToken.None)).Rejected;
            }

            return count;
        });

        var exported = await client.ExportAsync().ToDictionaryAsync(state => state.Subject, state => state.State);
        var announced = (
            await client.GetChangesAsync().ToLookupAsync(change => change.Subject, change => change.State)
        ).ToDictionary(feed => feed.Key, feed => feed.Last());
        var exact = identities.Count(identity => IsTrue(exported, identity) && IsTrue(announced, identity));
        invocation.Out.Result(
            new
            {
                histories = identities.Count,
                records,
                rejected,
                exact,
                accuracy = Score.Percent(exact, identities.Count),
            },
            $"{records:N0} records went through the node. {exact:N0} of {identities.Count:N0} identities equal the hidden truth, in the export and in their last change."
        );
        return exact == identities.Count && rejected == 0 ? Exit.Done : Exit.Partial;

        static bool IsTrue(Dictionary<string, State> states, Identity identity) =>
            states.TryGetValue(identity.History.Subject, out var state) && Account.Of(state) == identity.History.Truth;
    }
}
