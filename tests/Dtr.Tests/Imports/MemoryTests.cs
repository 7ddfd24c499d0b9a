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

    [Theory]
    [InlineData("1,2020-01-06,2025-01-31,Left", "1,2020-01-06,,")]
    [InlineData("1,2020-01-06,,Left", "1,2020-01-06,,NULL")]
    [InlineData("1,2025-06-20,,Here", "1,2025-06-20,,Left", "1,2025-06-20,,")]
    [InlineData("1,2020-01-06,2025-01-31,Left", "2,2020-01-06,,Retired")]
    [InlineData("1,2020-01-06,,Left", "1,2020-01-06,1970-01-01,Retired")]
    [InlineData("1,2020-01-06,2021-01-31,Left", "1,2023-01-06,2021-01-31,Left", "1,2023-01-06,2021-01-31,")]
    public async Task A_blank_or_new_status_revives_nobody_whatever_else_the_row_changes(params string[] rows)
    {
        const string Others = "id,job,start,end,status\nA,1,2020-01-06,,Here\nB,1,2020-01-06,,\nC,1,2020-01-06,,NULL\n";
        var exits = new List<int>();
        foreach (var row in rows)
        {
            exits.Add((await ImportAsync($"{Others}E1,{row}\n", $"{WithStatus} --engagement job")).Exit);
        }

        Assert.Equal([.. rows.Skip(1).Select(_ => 0), 1], exits);
        Assert.Equal("A B C", _store.ActiveAt("2025-07-01"));
    }

    [Theory]
    [InlineData("Here", "2025-12-31")]
    [InlineData("", "")]
    public async Task A_blank_status_is_no_bar_to_an_extension_or_where_it_is_how_the_source_says_active(
        string usualStatus,
        string newEnd
    )
    {
        var others = $"id,start,end,status\nA,2020-01-06,,{usualStatus}\nB,2020-01-06,,Left\n";
        await ImportAsync($"{others}E1,2020-01-06,2025-05-30,\n", WithStatus);
        Assert.Equal(0, (await ImportAsync($"{others}E1,2020-01-06,{newEnd},\n", WithStatus)).Exit);
        Assert.Equal("A E1", _store.ActiveAt("2025-07-01"));
    }

    [Fact]
    public async Task Someone_who_is_spared_by_a_row_without_an_id_needs_attention()
    {
        await ImportAsync("id,start\nE1,2020-01-06\nE2,2020-01-06\n", "--missing end");
        var import = await ImportAsync("id,start\nE1,2020-01-06\nTBD,2020-01-06\n", "--missing end");
        Assert.Contains("\"E2\" is not in export.csv, but keeps access", import.Output);
        Assert.Equal(1, import.Summary.NeedAttention);
    }

    [Fact]
    public async Task A_strict_source_does_not_begin_with_an_export_that_has_lost_its_line_breaks() =>
        Assert.Contains("has no rows", (await ImportAsync("id,start,endE1,6/1/20,", "--missing end --strict")).Output);

    [Fact]
    public async Task A_space_that_does_not_break_is_a_space_in_a_status()
    {
        await ImportAsync(
            "id,start,status\nE1,2020-01-06,Has\u00a0left\n",
            "--status status --inactive-value Has left"
        );
        Assert.Equal("", _store.ActiveAt("2025-07-01"));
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
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,\nCONT", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,\n\0\0\0\0\0\0", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,\nORA-01555: snapshot too old\n", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\nConfidential\n", "E1,2020-01-06,\nCONT", 2)]
    [InlineData("E1,2020-01-06,\nE2,2020-01-06,\n", "E1,2020-01-06,\nEnd of report\n", 0)]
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
    [InlineData("As of,2025-05-25,")]
    [InlineData("Exportiert:,2025-05-20,")]
    [InlineData("Exportdatum,2025-06-01,")]
    [InlineData("T,20250601,2")]
    [InlineData("EOF")]
    public async Task A_footer_is_skipped_with_a_note(string footer)
    {
        var import = await ImportAsync($"id,start,end\nE1,2020-01-06,\nE2,2020-01-06,\n{footer}\n");
        Assert.Contains("footer", import.Output);
        Assert.Equal((0, 2), (import.Exit, import.Summary.Rows));
    }

    [Theory]
    [InlineData("----,--,-----,---", 0)]
    [InlineData("Sales Count,1,,", 0)]
    [InlineData("Subtotal Sales,1,,", 0)]
    [InlineData("Sales Total,,,", 0)]
    [InlineData("Cycle Count,1003,,", 1)]
    [InlineData("Total Rewards,1,,", 1)]
    public async Task A_subtotal_or_a_ruled_line_is_skipped_among_the_rows(string line, int rejected)
    {
        var import = await ImportAsync($"team,id,start,end\nSales,1001,2020-01-06,\n{line}\nIT,1002,2020-01-06,\n");
        Assert.Equal(rejected, import.Summary.Rejected);
        Assert.Equal("1001 1002", _store.ActiveAt("2025-07-01"));
    }

    [Theory]
    [InlineData("TBH")]
    [InlineData("TBD_1")]
    [InlineData("k.A.")]
    [InlineData("Pending ID")]
    [InlineData("Not Found")]
    public async Task A_placeholder_is_no_id(string id) =>
        Assert.Contains("stands in for an id", (await ImportAsync($"id,start\n{id},2020-01-06\n")).Output);

    [Fact]
    public async Task A_word_that_closes_reports_is_an_id_among_user_names()
    {
        await ImportAsync("id,start,end\njdoe,2020-01-06,\nstand,2020-01-06,\n");
        Assert.Equal("jdoe stand", _store.ActiveAt("2025-07-01"));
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

    [Theory]
    [InlineData("21001.0")]
    [InlineData("'21001")]
    [InlineData("21001\u200b")]
    public async Task An_id_that_a_spreadsheet_has_changed_is_named(string id)
    {
        await ImportAsync("id,start,end\n21001,2020-01-06,\n");
        Assert.Contains("look alike", (await ImportAsync($"id,start,end\n{id},2020-01-06,\n")).Output);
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
