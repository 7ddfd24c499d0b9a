using System.Text;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

/// <summary>The importer inside a node, with a source's mapping file and no command line.</summary>
public sealed class ImporterTests : NodePerTest
{
    private static readonly ImportOptions Usual = new(Submitter: "nightly");

    private readonly List<string> _rejections = [];
    private readonly ShiftedClock _clock = new();

    [Fact]
    public async Task A_node_previews_applies_and_guards_an_import_through_its_own_store()
    {
        var preview = await ImportAsync(Roster(30), Usual with { DryRun = true });
        Assert.Equal(ImportOutcome.Previewed, preview.Summary.Outcome);
        Assert.Equal(30, preview.Plan.Access.Count);
        Assert.Equal(0, await ActiveAsync());

        var first = await ImportAsync(Roster(30) + "bad,soon,\n", Usual);
        Assert.Equal(ImportOutcome.Applied, first.Summary.Outcome);
        Assert.Equal((31, 1, 30), (first.Summary.Rows, first.Summary.Rejected, first.Summary.Applied));
        Assert.Equal(["hr.csv row 32, Start: \"soon\" is not a date (id \"bad\")"], _rejections);
        Assert.Equal(30, await ActiveAsync());
        Assert.Equal("nightly", Assert.Single(await _node.Client.GetHistoryAsync("E0")).SubmittedBy);

        var source = await _node.Node.Features.Imports.GetSourceAsync("hr", default);
        Assert.True(source.LastImport is { Finished: true, Rows: 31, Rejected: 1 });

        var cut = await ImportAsync(Roster(10), Usual);
        Assert.Equal(ImportOutcome.Stopped, cut.Summary.Outcome);
        Assert.Equal([new GuardStop(GuardReason.Deactivations, People: 20, Active: 30)], cut.Stops);
        Assert.Equal(30, await ActiveAsync());

        var allowed = await ImportAsync(Roster(10), Usual, "allow-deactivations = 20");
        Assert.Equal(ImportOutcome.Applied, allowed.Summary.Outcome);
        Assert.Equal(10, await ActiveAsync());

        var empty = await ImportAsync("", Usual);
        Assert.Equal([new GuardStop(GuardReason.EmptyExport, People: 10, Active: 10)], empty.Stops);
    }

    [Fact]
    public async Task An_export_is_dated_by_the_given_clock_and_may_not_be_older_than_the_last()
    {
        await ImportAsync(Roster(1), Usual);
        _clock.Shift = TimeSpan.FromHours(-1);
        var refusal = await Assert.ThrowsAsync<ImportRefusedException>(() => ImportAsync(Roster(1), Usual));
        Assert.Contains("is older than the last one of \"hr\"", refusal.Message);
    }

    private static string Roster(int people)
    {
        var rows = Enumerable.Range(0, people).Select(number => $"E{number},2020-01-06,\n");
        return "ID,Start,End\n" + string.Concat(rows);
    }

    private async Task<ImportResult> ImportAsync(string export, ImportOptions options, string more = "")
    {
        var path = _scratch.Write(
            "hr.conf",
            "source = hr\ntime-zone = UTC\nend-date = last-day\nmissing = end\n" + more
        );
        var mapping = MappingReader.Read(path, new MappingOverrides(), _clock);
        var findings = new Findings(note: _ => { }, warn: _ => { }, _rejections.Add);
        var store = _node.Node.Features.Imports;
        var importer = new Importer(store, _clock, mapping, options, findings, new NoImportProgress());
        using var file = new InputFile("hr.csv", new MemoryStream(Encoding.UTF8.GetBytes(export)));
        return await importer.RunAsync(file, default);
    }

    private async Task<int> ActiveAsync() => await _node.Client.ExportAsync().CountAsync(state => state.Active);
}
