using System.Text.Json;
using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Experiments.Reports;
using Dtr.Experiments.Studies;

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
        "Instead, send 10,000 invented identities through a running node and check each. "
            + "They stay in it, so use a spare node"
    );
    private static readonly JsonSerializerOptions Indented = new(ContractJson.Options) { WriteIndented = true };

    public static Command Create() =>
        new Command("experiment", "Run the paper's evaluation, and ours beyond it") { Out, Live }.Asks(
            Commands.WriteTimeout,
            (invocation, client) =>
                invocation[Live] ? LiveExperiment.RunAsync(invocation, client) : RunAsync(invocation)
        );

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        var folder = Directory.CreateDirectory(invocation[Out] ?? "dtr-results").FullName;
        var results = await ProgressBar.RunAsync("Running the evaluation", null, _ =>
            Task.FromResult(Results.Measure())
        );
        var tables = ResultTables.Of(results);
        await WriteFilesAsync(folder, results, tables);

        if (!invocation.Json)
        {
            foreach (var table in tables)
            {
                Print(invocation, table);
            }
        }

        var summary = $"{results.Histories:N0} histories. The results, tables and figures are in {folder}.";
        invocation.Out.Result(results, summary);
        return Exit.Done;
    }

    private static async Task WriteFilesAsync(string folder, Results results, List<ResultTable> tables)
    {
        var json = JsonSerializer.Serialize(results, Indented);
        await File.WriteAllTextAsync(Path.Combine(folder, "results.json"), json + "\n");

        foreach (var (name, chart) in Figures.Of(results))
        {
            await File.WriteAllTextAsync(Path.Combine(folder, $"{name}.svg"), chart.ToString());
        }

        foreach (var table in tables)
        {
            var lines = table.Rows.Prepend(table.Headers).Select(row => string.Join(',', row));
            await File.WriteAllLinesAsync(Path.Combine(folder, $"{table.File}.csv"), lines);
        }
    }

    private static void Print(Invocation invocation, ResultTable table)
    {
        invocation.Out.Line(new Cell(table.Title, Tone.Strong));
        var listing = new Listing<string[]>(invocation.Out, "", table.Headers, Cells);
        listing.Print(table.Rows);
        invocation.Out.Line();
    }

    private static Cell[] Cells(string[] row) => Array.ConvertAll(row, text => new Cell(text));
}
