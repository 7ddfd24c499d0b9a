using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Imports;

[Trait("Needs", "Processes")]
public sealed class ImportCommandTests : NodePerTest
{
    private static readonly string[] Usual = ["--time-zone", "UTC", "--end-date", "last-day", "--json"];

    [Fact]
    public async Task The_guard_stops_a_mass_change_until_a_flag_covers_it()
    {
        var everyone = Roster("everyone", 50, "");
        var cut = Roster("cut", 39, "");
        var empty = _scratch.Write("empty.csv", "");
        (await ImportAsync(everyone)).Succeeded();

        var preview = await ImportAsync(cut, "--missing", "end", "--dry-run");
        Assert.Equal((4, 11), (preview.Exit, preview.Json.Count(line => (string)line["would"] == "lose")));
        Assert.Equal(4, (await ImportAsync(cut, "--missing", "end", "--allow-deactivations", "10")).Exit);
        Assert.Contains("--allow-deactivations 50", (await ImportAsync(empty, "--missing", "end")).Error);
        Assert.Equal(50, await ActiveAsync());

        (await ImportAsync(cut, "--missing", "end", "--allow-deactivations", "11")).Succeeded();
        Assert.Contains("--allow-reactivations 11", (await ImportAsync(everyone)).Error);
        Assert.Equal(39, await ActiveAsync());
    }

    [Fact]
    public async Task An_unchanged_export_wakes_nobody_an_older_one_is_refused_and_status_shows_the_last()
    {
        var roster = Roster("roster", 20, "2035-01-01");
        (await ImportAsync(roster, "--as-of", "2025-03-10", "--source", "hr")).Succeeded();
        await _node.Client.HoldAsync("E1", "a test");
        await Wait.UntilAsync(() => _node.Awake == 0);

        var again = ImportAsync(roster, "--as-of", "2025-03-11", "--source", "hr");
        await Wait.UntilAsync(() =>
        {
            Assert.True(_node.Awake == 0, "A subject was woken.");
            return again.IsCompleted;
        });
        Assert.Equal(0, (int)(await again).Json[0]["records"]);
        Assert.Equal(19, await ActiveAsync());

        var older = await ImportAsync(roster, "--as-of", "2025-03-10", "--source", "hr");
        Assert.Equal(2, older.Exit);
        Assert.Contains("is older than the last", older.Error);

        var mistyped = await ImportAsync(roster, "--source", "hrr", "--dry-run");
        Assert.Contains("\"hrr\" is new, but 20 of its people are also in \"hr\"", mistyped.Error);

        var status = await _node.Client.GetStatusAsync(default);
        var last = Assert.Single(status.Sources);
        Assert.True(last is { Source: "hr", Finished: true, Rows: 20, ImportedAt: not null, AsOf.Day: 11 });
    }

    [Fact]
    public async Task An_interrupted_import_is_finished_by_running_it_again()
    {
        var roster = Roster("roster", 3000, "2035-01-01");
        await _node.ExecuteAsync(
            "CREATE TRIGGER cut BEFORE INSERT ON dtr_journal WHEN (SELECT count(*) FROM dtr_journal) >= 2500 "
                + "BEGIN SELECT RAISE(ABORT, 'cut'); END"
        );
        Assert.Equal(3, (await ImportAsync(roster, "--timeout", "3s")).Exit);
        Assert.False((await _node.Client.GetStatusAsync(default)).Sources[0].Finished);

        await _node.ExecuteAsync("DROP TRIGGER cut");
        (await ImportAsync(roster)).Succeeded();
        Assert.Equal(3000, await ActiveAsync());
        Assert.Equal(3000, await _node.NumberAsync("SELECT count(*) FROM dtr_journal"));
    }

    [Fact]
    public async Task The_example_mappings_import_their_samples_and_store_no_salary()
    {
        foreach (var name in new[] { "workday-roster", "peoplesoft-log" })
        {
            var sample = $"{Shell.Root}/docs/samples/{name}.csv";
            var import = await _node.DtrAsync("import", sample, "--map", $"{Shell.Root}/hocon/examples/{name}.conf");
            import.Succeeded();
        }

        var states = await _node.Client.ExportAsync(Time("2030-01-01")).ToListAsync();
        Assert.Equal(
            ["0071 200", "0072 300", "21001 Sales", "21002 Legal", "21003 Support"],
            states.Where(state => state.Active).Select(state => $"{state.Subject} {state.Attributes["department"]}")
        );
        Assert.Equal(
            [Time("2035-04-01T05:00:00Z"), Time("2035-05-31T22:00:00Z"), Time("2035-07-01")],
            await _node.Client.GetUpcomingAsync().Select(action => action.EffectiveAt).ToListAsync()
        );
        Assert.DoesNotContain("91000", ContractJson.Of(states));
    }

    [Theory]
    [InlineData("source = hr\rsubject =\rstart = Start", "line 2: this setting has no value")]
    [InlineData("time-zome = UTC", "time-zome is unknown")]
    [InlineData("complete = on", "--complete is for action logs")]
    public async Task A_wrong_mapping_is_named(string mapping, string message)
    {
        var import = await ImportAsync(Roster("roster", 1, ""), "--map", _scratch.Write("map.conf", mapping));
        Assert.Equal(2, import.Exit);
        Assert.Contains(message, import.Error);
    }

    [SkippableFact]
    public async Task Three_rosters_of_Congress_leave_the_right_members_active()
    {
        foreach (var (date, active) in new[] { ("2020-10-30", 536), ("2021-01-23", 538), ("2021-11-05", 540) })
        {
            var asOf = $"{date}T18:00:00Z";
            var import = await ImportAsync(
                PublicData($"congress/roster-{date}.csv"),
                "--missing",
                "end",
                "--as-of",
                asOf
            );
            import.Succeeded();
            Assert.Equal(active, await ActiveAsync(Time(asOf)));
        }

        var returning = Members("2020-10-30", 3).Intersect(Members("2021-01-23", 2)).ToList();
        Assert.Equal(406, returning.Count);
        foreach (var day in new[] { "2020-12-01", "2021-01-05" })
        {
            var states = await _node.Client.ExportAsync(Time(day)).ToListAsync();
            var active = states.Where(state => state.Active).Select(state => state.Subject);
            Assert.Empty(returning.Except(active));
        }

        static IEnumerable<string> Members(string date, int column) =>
            File.ReadLines(PublicData($"congress/roster-{date}.csv"))
                .Select(line => line.Split(','))
                .Where(cells => cells[column] == "2021-01-03")
                .Select(cells => cells[0]);
    }

    [SkippableFact]
    public async Task Entra_s_sample_imports_only_the_rows_with_an_id_of_their_own()
    {
        var file = PublicData("entra/csv-with-1000-records.csv");
        var import = await ImportAsync(file, "--status", "WorkerStatus", "--inactive-value", "Inactive");
        var own = File.ReadLines(file)
            .Skip(1)
            .Select(line => line.Split(','))
            .GroupBy(cells => cells[0])
            .Where(rows => rows.Count() == 1)
            .ToList();
        Assert.Equal(1, import.Exit);
        Assert.Equal(641, (int)import.Json[0]["rejected"]);
        Assert.Equal(359, await _node.Client.ExportAsync().CountAsync());
        Assert.Equal(own.Count(rows => rows.First()[1] == "Active"), await ActiveAsync());
    }

    [SkippableFact]
    public async Task In_AdventureWorks_a_change_of_department_costs_no_day()
    {
        var flags = "--no-header --subject 1 --engagement 2 --start 4 --end 5 --attribute department=2".Split(' ');
        var import = await ImportAsync(PublicData("adventureworks/EmployeeDepartmentHistory.csv"), flags);
        import.Succeeded();
        Assert.Equal(290, await ActiveAsync());

        var history = await _node.Client.GetHistoryAsync("250");
        Assert.Equal(5, history.Count);
        Assert.Null(Assert.Single(Timeline.Of(history.Select(item => item.Record)).PeriodsOfAccess()).Until);
    }

    private string Roster(string name, int people, string end)
    {
        var rows = Enumerable.Range(0, people).Select(number => $"E{number},2020-01-06,{end}\n");
        return _scratch.Write($"{name}.csv", "ID,Start,End\n" + string.Concat(rows));
    }

    private Task<Finished> ImportAsync(string file, params string[] flags) =>
        _node.DtrAsync(["import", file, .. Usual, .. flags]);

    private async Task<int> ActiveAsync(DateTimeOffset? at = null) =>
        await _node.Client.ExportAsync(at).CountAsync(state => state.Active);
}
