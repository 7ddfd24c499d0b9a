using Dtr.Harness.Processes;

namespace Dtr.Tests.Imports;

/// <summary>A source's later files, held against what its earlier ones showed.</summary>
public class MemoryTests
{
    private const string Usual = "--time-zone UTC --end-date last-day";
    private const string WithStatus = "--status status --inactive-value Left";

    private readonly MemoryStore _store = new();
    private int _day;

    [Fact]
    public async Task A_column_that_was_named_once_is_remembered_and_relearn_lets_one_go()
    {
        await ImportAsync("id,start,end\nE1,2020-01-06,2024-01-01\n");
        Assert.Equal(0, (await ImportAsync("ID,Start,Through\nE1,2020-01-06,2024-01-01\n", "--end Through")).Exit);
        Assert.Equal(0, (await ImportAsync("through,start,id\n2024-01-01,2020-01-06,E1\n")).Summary.Records);

        Assert.Contains("\"through\"", (await ImportAsync("id,start\nE1,2020-01-06\n")).Output);
        Assert.Equal("", _store.ActiveAt("2025-07-01"));

        Assert.Equal(0, (await ImportAsync("id,start\nE1,2020-01-06\n", "--relearn")).Exit);
        Assert.Equal(0, (await ImportAsync("id,start\nE1,2020-01-06\n")).Exit);
    }

    [Fact]
    public async Task A_given_date_order_replaces_the_remembered_one_and_iso_dates_leave_it()
    {
        await ImportAsync("id,start,end\nE1,13/01/2020,\n");
        await ImportAsync("id,start,end\nE1,01/13/2020,\n", "--date-order mdy");
        await ImportAsync("id,start,end\nE1,2020-01-13,\n");
        await ImportAsync("id,start,end\nE1,01/13/2020,07/08/2025\n");
        Assert.Equal("", _store.ActiveAt("2025-07-09"));
    }

    [Theory]
    [InlineData("25/01/06,25/06/30", 2)]
    [InlineData("19/03/28,", 2)]
    [InlineData("19/03/15,", 0)]
    [InlineData("25/01/06,30/06/35", 0)]
    [InlineData("25/01/2006,", 0)]
    [InlineData("25-JAN-06,", 0)]
    public async Task Dates_are_doubted_as_year_first_only_where_that_is_likely(string dates, int exit) =>
        Assert.Equal(exit, (await ImportAsync($"id,start,end\nE1,{dates}\n")).Exit);

    [Fact]
    public async Task A_status_that_would_revive_stays_unknown_until_a_flag_names_it()
    {
        const string Retired = "id,start,status\nE1,2020-01-06,Retired\nE2,2020-01-06,Retired\n";
        await ImportAsync("id,start,status\nE1,2020-01-06,Here\nE2,2020-01-06,Left\n", WithStatus);

        Assert.Equal(1, (await ImportAsync(Retired, WithStatus)).Exit);
        Assert.Equal(1, (await ImportAsync(Retired, WithStatus)).Exit);
        Assert.Equal(1, (await ImportAsync(Retired)).Exit);
        Assert.Equal("E1", _store.ActiveAt("2025-07-01"));

        Assert.Equal(0, (await ImportAsync(Retired, $"{WithStatus} --active-value Retired")).Exit);
        Assert.Equal("E1 E2", _store.ActiveAt("2025-07-01"));
    }

    [Fact]
    public async Task A_blank_status_does_not_hold_up_a_rehire_or_a_joiner()
    {
        await ImportAsync("id,start,status\nE1,2020-01-06,Left\n", WithStatus);
        Assert.Equal(0, (await ImportAsync("id,start,status\nE1,2025-06-20,\nE2,2025-06-20,\n", WithStatus)).Exit);
        Assert.Equal("E1 E2", _store.ActiveAt("2025-07-01"));
    }

    [Fact]
    public async Task With_active_values_any_other_status_is_a_rejected_row()
    {
        var import = await ImportAsync(
            "id,start,status\nE1,2020-01-06,Here\nE2,2020-01-06,Away\nE3,2020-01-06,\n",
            $"{WithStatus} --active-value here"
        );
        Assert.Equal(2, import.Summary.Rejected);
        Assert.Equal("E1", _store.ActiveAt("2025-07-01"));
    }

    [Theory]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\nTotal: 2\n", "E1,2020-01-06,\n", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\nTotal: 2\n", "E1,2020-01-06,\nTotal: 2\n", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\nTotal: 2\n", "E1,2020-01-06,\nTotal: 1\n", 0)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,\nE", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,2025-06-20\nE2,2020-01-06,", 0)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,", "E1,2020-01-06,2025-06-20", 0)]
    public async Task A_file_that_ends_otherwise_is_refused_only_if_a_cut_would_matter(
        string first,
        string second,
        int exit
    )
    {
        await ImportAsync($"id,start,end\n{first}", "--missing end");
        Assert.Equal(exit, (await ImportAsync($"id,start,end\n{second}", "--missing end")).Exit);
        Assert.Equal(exit == 2, _store.ActiveAt("2025-07-01") == "E1 E2");
    }

    [Theory]
    [InlineData("Grand Total,2,")]
    [InlineData(",,2 records")]
    [InlineData("(2 rows affected)")]
    [InlineData("Stand vom,01.06.2025,")]
    [InlineData("Printed by:,jdoe,\nPage 1 of 1\n*** End of report ***")]
    [InlineData("Vertraulich")]
    public async Task A_footer_is_skipped_with_a_note(string footer)
    {
        var import = await ImportAsync($"id,start,end\nE1,2020-01-06,\nE2,2020-01-06,\n{footer}\n");
        Assert.Contains("footer", import.Output);
        Assert.Equal((0, 2), (import.Exit, import.Summary.Rows));
    }

    [Theory]
    [InlineData("page")]
    [InlineData("CEO")]
    [InlineData("Mary Ann")]
    [InlineData("nan")]
    [InlineData("totaro")]
    public async Task A_person_with_an_unusual_id_is_no_footer_and_no_placeholder(string id)
    {
        await ImportAsync($"id,start,end\nE1,2020-01-06,\n{id},2020-01-06,\n");
        Assert.Contains(id, _store.ActiveAt("2025-07-01"));
    }

    [Fact]
    public async Task An_id_that_a_spreadsheet_has_made_a_decimal_is_named()
    {
        await ImportAsync("id,start,end\n21001,2020-01-06,\n");
        Assert.Contains("look alike", (await ImportAsync("id,start,end\n21001.0,2020-01-06,\n")).Output);
    }

    [Fact]
    public async Task A_name_that_a_mapping_gives_twice_is_refused()
    {
        using var scratch = new Scratch();
        var map = scratch.Write("map.conf", "attribute.team = A\nattributes.team = B");
        var import = await _store.ImportAsync("id,start,A,B\nE1,2020-01-06,a,b\n"u8.ToArray(), Usual, map);
        Assert.Contains("team is given twice", import.Output);
    }

    [Fact]
    public async Task An_export_dated_ahead_neither_blocks_nor_outlasts_the_next()
    {
        const string Flags = $"{Usual} --missing end --attribute team=team";
        var now = DateTimeOffset.UtcNow;
        await _store.ImportAsync("id,start,team\nE1,2020-01-06,A\nE2,2020-01-06,A\n", $"{Flags} --as-of 2025-06-01");
        await _store.ImportAsync("id,start,team\nE1,2020-01-06,B\n", $"{Flags} --as-of {now.AddHours(5):O}");

        Assert.Equal(0, (await _store.ImportAsync("id,start,team\nE1,2020-01-06,C\nE2,2020-01-06,A\n", Flags)).Exit);

        var later = _store.StatesAt(now.AddDays(1));
        Assert.Equal("C", later["E1"].Attributes["team"]);
        Assert.True(later["E2"].Active);
        Assert.Equal(
            2,
            (await _store.ImportAsync("id,start,team\nE1,2020-01-06,A\n", $"{Flags} --as-of 2025-06-02")).Exit
        );
    }

    private Task<Imported> ImportAsync(string export, string flags = "") =>
        _store.ImportAsync(export, $"{Usual} --as-of 2025-06-{++_day:00} {flags}");
}
