using System.Diagnostics.Metrics;
using Dtr.Client.Imports;
using Dtr.Client.Operations;
using Dtr.Core.Imports;
using Dtr.Tests.Support;

namespace Dtr.Tests.Sources;

public sealed class FolderSourceTests : SourceTest
{
    private const string Folder = $"from = \"drop/hr-*\", {Quickly}";

    [Fact]
    public async Task Files_are_imported_oldest_first_and_once_across_a_restart()
    {
        Drop("hr-c.csv", Roster(3), hoursAgo: 9);
        Drop("hr-b.csv", Roster(4), hoursAgo: 8);
        Drop("hr-a.csv", Roster(3), hoursAgo: 7);
        Drop("hr-z.csv.part", Roster(9), hoursAgo: 6);
        await using (var first = await StartAsync(Folder))
        {
            var runs = await RunsAsync(first, 3);
            Assert.Equal(["hr-c.csv", "hr-b.csv", "hr-a.csv"], runs.Select(run => run.File));
            Assert.Equal([HoursAgo(9), HoursAgo(8), HoursAgo(7)], runs.Select(run => run.AsOf));

            // The same name, size and time.
            Drop("hr-a.csv", Roster(3).Replace("E2", "E7"), hoursAgo: 7);
            await RunsAsync(first, 4);

            Drop("hr-future.csv", Roster(3).Replace("E2", "E7"), hoursAgo: -500);
            await SeenAsync(first, "hr-future.csv");
        }

        Drop("hr-history.csv", Roster(1), hoursAgo: 100);
        Drop("hr-d.csv", Roster(5), hoursAgo: 5);
        await using var second = await StartAsync(Folder);
        await RunsAsync(second, 5);

        Drop("hr-future.csv", Roster(6), hoursAgo: -600);
        await RunsAsync(second, 6);
        Scratch.Write("drop/hr-now.csv", Roster(7));
        var all = await RunsAsync(second, 7);
        Assert.Equal(["hr-d.csv", "hr-future.csv", "hr-now.csv"], all[4..].Select(run => run.File));
        Assert.All(all, run => Assert.Equal(ImportOutcome.Applied, run.Outcome));
        await NoProblemAsync(second);
    }

    [Fact]
    public async Task A_rejected_row_needs_attention_until_a_run_rejects_none()
    {
        Drop("hr-1.csv", Roster(3) + "E9,some day\n" + "E10,2020-01-06\n", hoursAgo: 9);
        await using var node = await StartAsync(Folder);
        await ProblemAsync(node, "rejected 1 row");

        Drop("hr-2.csv", Roster(3) + "E9,2020-01-06\n" + "E10,2020-01-06\n", hoursAgo: 8);
        await NoProblemAsync(node);
    }

    [Fact]
    public async Task An_approval_or_a_mended_mapping_runs_the_file_again_without_waiting_for_the_next_look()
    {
        Drop("hr-1.csv", Roster(20), hoursAgo: 9);
        Drop("hr-2.csv", "nonsense\n1\n", hoursAgo: 8);
        Drop("hr-3.csv", new string('x', 1024 * 1024 + 1), hoursAgo: 7);
        Drop("hr-4.csv", Roster(40), hoursAgo: 6);
        await using var node = await StartAsync("from = drop, every = 1d, settle = 50ms, max-megabytes = 1");
        var runs = await RunsAsync(node, 4);
        Assert.Equal(
            [ImportOutcome.Applied, ImportOutcome.Refused, ImportOutcome.Refused, ImportOutcome.Stopped],
            runs.Select(run => run.Outcome)
        );
        Assert.Contains("max-megabytes", runs[2].Cause);

        SetMapping(Map + "allow-activations = 5");
        runs = await RunsAsync(node, 5);
        Assert.Equal(ImportOutcome.Stopped, runs[4].Outcome);

        await node.Client.ApproveRunAsync(5, default);
        runs = await RunsAsync(node, 6);
        Assert.Equal(ImportOutcome.Applied, runs[5].Outcome);
        Assert.Equal(HoursAgo(6), runs[5].AsOf);
        await NoProblemAsync(node);
    }

    [Fact]
    public async Task A_source_needs_attention_while_it_is_failing_quiet_or_stale()
    {
        await using var node = await StartAsync(Folder);
        var status = await node.Client.GetStatusAsync(default);
        Assert.Equal("drop/hr-*", Assert.Single(status.ConfiguredSources).From);
        Assert.Empty(status.Sources);
        Assert.Equal(0, NeedsAttention(node));

        Directory.Delete(Scratch["drop"]);
        await ProblemAsync(node, "drop/hr-* cannot be fetched. The folder does not exist");
        Assert.Equal(1, NeedsAttention(node));

        Directory.CreateDirectory(Scratch["drop"]);
        Drop("hr-1.csv", Roster(3), hoursAgo: 50);
        Drop("hr-2.csv", Roster(3), hoursAgo: 2);
        await ProblemAsync(node, "keeps giving one stale file");

        SetMapping("subject = [");
        await ProblemAsync(node, "dtr.sources.hr.map");

        Drop("hr-3.csv", Roster(4), hoursAgo: 1);
        SetMapping(Map);
        await RunsAsync(node, 2);
        await NoProblemAsync(node);
        Assert.Equal(0, NeedsAttention(node));
    }

    private static long NeedsAttention(HostedNode node)
    {
        var values = new List<long>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == node.Node.Context.Metrics.Meter && instrument.Name == "dtr.source.needs_attention")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, _, _) => values.Add(value));
        listener.Start();
        listener.RecordObservableInstruments();
        return Assert.Single(values);
    }
}
