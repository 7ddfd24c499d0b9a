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
    public async Task At_full_size_DTR_is_exact_and_every_baseline_is_within_three_points_of_the_paper()
    {
        using var scratch = new Scratch();
        (await Shell.DtrAsync("experiment", "--out", scratch.Folder)).Succeeded();
        var results = JsonNode.Parse(File.ReadAllText(scratch["results.json"]));
        Assert.Equal((250_000, 5), ((int)results["histories"], results["accuracy"].AsArray().Count));
        Assert.All(results["accuracy"].AsArray(), row =>
        {
            Assert.Equal(100, (double)row["dtr"]);
            Assert.All(["arrival", "effective", "transaction"], method =>
                Assert.InRange((double)row[method] - (double)row["paper"][method], -3, 3)
            );
        });

        // The figures in the manual are the ones that this code draws.
        Assert.All(["accuracy.svg", "errors.svg", "sensitivity.svg"], name =>
            Assert.True(
                XNode.DeepEquals(
                    XDocument.Load(scratch[name]),
                    XDocument.Load(Path.Combine(Shell.Root, "docs/figures", name))
                )
            )
        );
    }

    [Fact]
    public async Task Generate_prints_the_experiment_s_own_records()
    {
        var printed = Read(
            (await Shell.DtrAsync("generate", "--subjects", "50", "--seed", "3", "--disorder", "0.5")).Succeeded().Out
        );
        Assert.Equal(
            new Generator(3, 0.5).Identities(50).SelectMany(identity => identity.Delivered),
            printed.Select(item => item.Record)
        );
    }

    [Fact]
    public void Each_baseline_fails_in_its_own_way()
    {
        var (hire, exit) = (Hire().With("value", "a"), Exit(Day(9)) with { ModifiedAt = Day(-50) });
        Assert.Equal(
            [false, false, true, true],
            Methods.All.Select(method => method([hire, exit.Cancelled(), exit]).Active)
        );

        var move = Fact(Operation.Update, Day(5), "move").With("value", "b") with { Sequence = 1 };
        Assert.Equal(
            ["c", "b", "c", "b"],
            Methods.All.Select(method => method([hire, move, hire.Revised().With("value", "c")]).Value)
        );
    }

    [Fact]
    public void DTR_is_wrong_for_exactly_as_long_as_a_correction_is_in_transit()
    {
        var start = Generator.DefaultStart;
        var hire = Hire().With("value", "a") with { EffectiveAt = start.AddDays(1), ModifiedAt = start };
        var exit = Exit(start.AddDays(9)) with { ModifiedAt = start.AddDays(2) };
        var rescind = exit.Cancelled() with { ModifiedAt = start.AddDays(10) };
        var history = new TrueHistory(
            "E1",
            [
                new("hire", Operation.Hire, [new(hire.ModifiedAt, hire.EffectiveAt, "a")]),
                new(
                    "exit",
                    Operation.Terminate,
                    [
                        new(exit.ModifiedAt, exit.EffectiveAt, null),
                        new(rescind.ModifiedAt, exit.EffectiveAt, null, Stands: false),
                    ]
                ),
            ]
        );
        var rows = Exposure.Measure(0, [new(history, [hire, exit, rescind], [hire, exit, rescind])]);
        Assert.Equal(new ExposureRow(0, "DTR", 0, 0.25, 3, 0), rows[3]);
        Assert.Equal((3, 6), (rows[5].WronglyActiveHours, rows[5].WronglyInactiveHours));
    }

    [Fact]
    public async Task The_live_run_equals_the_hidden_truth()
    {
        using var scratch = new Scratch();
        await using var node = await NodeProcess.StartAsync("--data", scratch.Folder);
        Assert.Equal(10_000, (int)(await node.DtrAsync("experiment", "--live", "--json")).Succeeded().Json[0]["exact"]);
    }
}
