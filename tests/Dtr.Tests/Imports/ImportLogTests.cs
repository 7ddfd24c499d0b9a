using System.Security.Cryptography;
using System.Text;
using Dtr.Cli.Imports;
using Dtr.Client.Imports;
using Dtr.Client.Operations;
using Dtr.Core.Imports;
using Dtr.Core.Operations;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

public sealed class ImportLogTests : NodePerTest
{
    [Fact]
    public async Task Every_run_but_a_dry_one_is_listed_and_only_the_newest_needs_attention()
    {
        var first = Roster(30) + "bad,soon,,91000\n";
        await ImportAsync(first);
        await ImportAsync(Roster(10), dryRun: true);
        Assert.Empty(await TroublesAsync());

        await ImportAsync(Roster(10));
        Assert.Contains("Import 2 of \"hr\" was stopped", Assert.Single(await TroublesAsync()));

        await Assert.ThrowsAsync<ImportRefusedException>(() => ImportAsync("E1,2020-01-06,,91000\n"));
        Assert.Contains("Import 3 of \"hr\" was refused", Assert.Single(await TroublesAsync()));

        var runs = await _node.Client.GetRunsAsync("hr").ToListAsync();
        Assert.Equal(
            [ImportOutcome.Refused, ImportOutcome.Stopped, ImportOutcome.Applied],
            runs.Select(run => run.Outcome)
        );
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(first))), runs[2].Sha256);
        Assert.DoesNotContain("91000", runs[0].Cause);
        Assert.Empty(await _node.Client.GetRunsAsync("other").ToListAsync());

        var applied = await _node.Client.FindRunAsync(1, default);
        Assert.Equal("bad", Assert.Single(applied.Lines, line => line.Kind == RunLineKind.Rejected).Subject);
        var stopped = await _node.Client.FindRunAsync(2, default);
        Assert.Equal(20, stopped.Lines.Count(line => line.Kind == RunLineKind.Lose));

        await _node.Client.DismissRunAsync(3, default);
        Assert.Empty(await TroublesAsync());
    }

    [Fact]
    public async Task An_approval_lets_that_very_file_pass_once()
    {
        await ImportAsync(Roster(30));
        var stopped = await ImportAsync(Roster(10));
        await Assert.ThrowsAsync<DtrException>(() => _node.Client.ApproveRunAsync(1, default));

        await _node.Client.ApproveRunAsync(stopped.Id.Value, default);
        Assert.Contains("has not been imported again", Assert.Single(await TroublesAsync()));
        Assert.Equal(ImportOutcome.Stopped, (await ImportAsync(Roster(11), dryRun: true)).Outcome);
        Assert.Equal(ImportOutcome.Applied, (await ImportAsync(Roster(10))).Outcome);

        Assert.Empty(await TroublesAsync());
        Assert.Null((await _node.Client.GetSourceAsync("hr", default)).Approval);
    }

    [Fact]
    public async Task A_newer_file_voids_an_approval_and_is_not_blocked_by_it()
    {
        await ImportAsync(Roster(30));
        var stopped = await ImportAsync(Roster(10));
        await _node.Client.ApproveRunAsync(stopped.Id.Value, default);

        Assert.Equal(ImportOutcome.Applied, (await ImportAsync(Roster(31))).Outcome);

        Assert.Null((await _node.Client.GetSourceAsync("hr", default)).Approval);
        var refusal = await Assert.ThrowsAsync<DtrException>(() =>
            _node.Client.ApproveRunAsync(stopped.Id.Value, default)
        );
        Assert.Contains("import 3", refusal.Message);
    }

    [Fact]
    public async Task A_forgotten_source_needs_attention_until_the_file_is_imported_under_its_own()
    {
        await ImportAsync(Roster(3));
        await Assert.ThrowsAsync<ImportRefusedException>(() => ImportAsync(Roster(4), source: "default"));
        Assert.Contains("--source hr", Assert.Single(await TroublesAsync()));

        await ImportAsync(Roster(4));
        Assert.Empty(await TroublesAsync());
    }

    private static string Roster(int people) =>
        "ID,Start,End,Salary\n"
        + string.Concat(Enumerable.Range(0, people).Select(number => $"E{number},2020-01-06,,91000\n"));

    private async Task<List<string>> TroublesAsync()
    {
        var status = await _node.Client.GetStatusAsync(default);
        return
        [
            .. status
                .Problems.Where(problem => problem.Kind == ProblemKind.ImportNeedsAttention)
                .Select(problem => problem.Message),
        ];
    }

    private async Task<ImportSummary> ImportAsync(string export, bool dryRun = false, string source = "hr")
    {
        var mapping = Ledger.Usual with
        {
            Source = source,
            AsOf = DateTimeOffset.UtcNow,
            Attributes = new Dictionary<string, string>(),
        };
        var options = new ImportOptions("nightly") { DryRun = dryRun };
        var findings = new Findings(note: _ => { }, warn: _ => { }, reject: _ => { });
        var store = new RemoteImportStore(_node.Client);
        using var file = new InputFile("hr.csv", new MemoryStream(Encoding.UTF8.GetBytes(export)));
        var importer = new Importer(store, TimeProvider.System, mapping, options, findings, new NoImportProgress());
        return (await importer.RunAsync(file, default)).Summary;
    }
}
