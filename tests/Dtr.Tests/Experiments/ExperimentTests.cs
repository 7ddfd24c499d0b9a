using System.Text.Json.Nodes;
using System.Xml.Linq;
using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Experiments;

public class ExperimentTests
{
    [Fact]
    [Trait("Needs", "Processes")]
    public async Task At_full_size_DTR_is_exact_and_every_baseline_is_within_three_points_of_the_paper()
    {
        using var scratch = new Scratch();
        var experiment = await Shell.DtrAsync("experiment", "--out", scratch.Folder);
        experiment.Succeeded();

        var results = JsonNode.Parse(File.ReadAllText(scratch["results.json"]));
        var rows = results["accuracy"].AsArray();
        Assert.Equal(250_000, (int)results["histories"]);
        Assert.Equal(5, rows.Count);
        foreach (var row in rows)
        {
            Assert.Equal(100, (double)row["dtr"]);
            foreach (var baseline in new[] { "arrival", "effective", "transaction" })
            {
                var difference = (double)row[baseline] - (double)row["paper"][baseline];
                Assert.InRange(difference, -3, 3);
            }
        }

        // The figures in the manual are the ones that this code draws.
        foreach (var name in new[] { "accuracy.svg", "errors.svg", "sensitivity.svg" })
        {
            var drawn = XDocument.Load(scratch[name]);
            var inManual = XDocument.Load(Path.Combine(Shell.Root, "docs/figures", name));
            Assert.True(XNode.DeepEquals(drawn, inManual), $"{name} differs from the manual's");
        }
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task Generate_prints_the_experiment_s_own_records()
    {
        var generate = await Shell.DtrAsync("generate", "--subjects", "50", "--seed", "3", "--disorder", "0.5");
        var printed = Read(generate.Succeeded().Out).Select(item => item.Record);

        var identities = new Generator(seed: 3, disorder: 0.5).Identities(50);
        Assert.Equal(identities.SelectMany(identity => identity.Delivered), printed);
    }

    [Fact]
    public void Each_baseline_fails_in_its_own_way()
    {
        var hire = Hire().With("value", "a");
        var exit = Exit(Day(9)) with { ModifiedAt = Day(-50) };
        FactRecord[] cancellationFirst = [hire, exit.Cancelled(), exit];
        Assert.Equal(
            new ByMethod<bool>(Arrival: false, Effective: false, Transaction: true, Dtr: true),
            Methods.Each(method => method.Run(cancellationFirst).Active)
        );

        var move = Fact(Operation.Update, Day(5), "move").With("value", "b") with { Sequence = 1 };
        FactRecord[] hireCorrectedLast = [hire, move, hire.Revised().With("value", "c")];
        Assert.Equal(
            new ByMethod<string>(Arrival: "c", Effective: "b", Transaction: "c", Dtr: "b"),
            Methods.Each(method => method.Run(hireCorrectedLast).Value)
        );
    }

    [Fact]
    public void DTR_is_wrong_for_exactly_as_long_as_a_correction_is_in_transit()
    {
        var start = Generator.DefaultStart;
        var hire = Hire().With("value", "a") with { EffectiveAt = start.AddDays(1), ModifiedAt = start };
        var exit = Exit(start.AddDays(9)) with { ModifiedAt = start.AddDays(2) };
        var rescind = exit.Cancelled() with { ModifiedAt = start.AddDays(10) };
        FactRecord[] records = [hire, exit, rescind];

        var hired = new FactVersion(hire.ModifiedAt, hire.EffectiveAt, "a");
        var left = new FactVersion(exit.ModifiedAt, exit.EffectiveAt, Value: null);
        var stayed = left with { EnteredAt = rescind.ModifiedAt, Cancelled = true };
        var history = new TrueHistory(
            "E1",
            [new TrueFact("hire", Operation.Hire, [hired]), new TrueFact("exit", Operation.Terminate, [left, stayed])]
        );

        var rows = Exposure.Measure(disorder: 0, [new Identity(history, records, records)]);
        Assert.Equal(
            new ExposureRow(0, "DTR", WronglyActiveHours: 0, WronglyInactiveHours: 0.25, Writes: 3, NeedlessWrites: 0),
            rows[3]
        );

        var polledEveryThreeHours = rows[5];
        Assert.Equal(3, polledEveryThreeHours.WronglyActiveHours);
        Assert.Equal(6, polledEveryThreeHours.WronglyInactiveHours);
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task The_live_run_equals_the_hidden_truth()
    {
        using var scratch = new Scratch();
        await using var node = await NodeProcess.StartAsync("--data", scratch.Folder);
        var experiment = await node.DtrAsync("experiment", "--live", "--json");
        Assert.Equal(10_000, (int)experiment.Succeeded().Json[0]["exact"]);
    }
}
