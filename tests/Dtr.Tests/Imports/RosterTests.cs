using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;

namespace Dtr.Tests.Imports;

public class RosterTests
{
    private static readonly Mapping WithStatus = Ledger.Usual with
    {
        Roster = Ledger.Usual.Roster with { Status = "Status", InactiveValues = ["Gone"] },
    };

    private readonly Ledger _ledger = new();

    [Fact]
    public void Two_weeks_of_exports_give_each_case_its_result()
    {
        _ledger.Import(File.ReadAllBytes(Case("exports/week-1.csv")));
        var week2 = File.ReadAllBytes(Case("exports/week-2.csv"));
        var mapping = Ledger.Usual with { AsOf = Time("2025-03-20") };
        _ledger.Import(week2, mapping);

        Assert.Equal("Sales Finance", _ledger.At("000123", "2025-03-19T23:59:59Z", "2025-03-20"));
        Assert.Equal("2021-05-03..", _ledger.Access("123"));
        Assert.Equal("2019-03-04..2025-03-15 2025-06-02..", _ledger.Access("000124"));
        Assert.Equal("Sales Legal", _ledger.At("000124", "2025-03-14", "2025-06-02"));
        Assert.Equal("", _ledger.Access("000125"));
        Assert.Equal("- Finance", _ledger.At("000126", "2025-04-01", "2025-04-15"));
        Assert.Equal("2018-09-03..", _ledger.Access("000127"));
        Assert.Equal("2025-06-01..2025-07-01", _ledger.Access("000128"));
        Assert.Equal("", _ledger.Access("000129"));
        Assert.Equal(["hr.csv row 3, Termination Date: \"31/02/2025\" is not a date (id \"123\")"], _ledger.Rejections);
        Assert.Collection(
            _ledger.Warnings,
            warning => Assert.Contains("\"000123\" and \"123\" look alike", warning),
            warning => Assert.Contains("\"000125\" is missing", warning),
            warning => Assert.Contains("row 8: \"000129\" ends before starting", warning)
        );
        Assert.Empty(_ledger.Import(week2, mapping).Records);
    }

    [Fact]
    public void A_last_day_ends_at_the_next_midnight_of_its_own_zone()
    {
        var mapping = Ledger.Usual with
        {
            Zone = null,
            ZoneColumn = "Time Zone",
            Attributes = new Dictionary<string, string>(),
            Roster = Ledger.Usual.Roster with
            {
                Ends = ["Termination Date", "Last Day Worked"],
                Missing = Missing.Keep,
            },
        };
        _ledger.Import(
            File.ReadAllText(Case("exports/zones.csv"))
                + "DST,2020-01-06,2025-03-30,,Europe/Berlin\nGAP,2010-01-06,2018-11-03,,America/Sao_Paulo\n",
            mapping
        );

        Assert.Equal(
            [
                "2025-05-14T14:00:00Z",
                "2025-05-15T07:00:00Z",
                "2025-05-31T22:00:00Z",
                "",
                "2025-03-30T22:00:00Z",
                "2018-11-04T03:00:00Z",
            ],
            "MEL LAX SEV OPEN DST GAP".Split(' ').Select(subject => _ledger.Access(subject).Split("..")[1])
        );
    }

    [Fact]
    public void An_earlier_exit_that_is_still_ahead_stands_and_does_not_end_the_next_stint()
    {
        _ledger.Roster("2025-03-10", "1,Sales,2020-01-06,2025-03-31");
        _ledger.Roster("2025-03-11", "1,Legal,2025-03-31,");
        Assert.Equal("2020-01-06..", _ledger.Access("1"));
        Assert.Equal("Sales Legal", _ledger.At("1", "2025-03-30", "2025-04-01"));
    }

    [Fact]
    public void A_row_that_keeps_its_old_end_date_is_a_rehire()
    {
        _ledger.Roster("2025-03-10", "1,Sales,2020-01-06,2024-12-31");
        _ledger.Roster("2025-03-11", "1,Legal,2025-04-01,2024-12-31");
        Assert.Equal("2020-01-06..2025-01-01 2025-04-01..", _ledger.Access("1"));
    }

    [Fact]
    public void Going_back_and_forth_between_two_starts_leaves_no_stint_open()
    {
        _ledger.Roster("2025-01-01", "1,A,2020-01-06,2024-12-31");
        _ledger.Roster("2025-02-01", "1,B,2025-01-06,");
        _ledger.Roster("2025-03-01", "1,A,2020-01-06,");
        _ledger.Roster("2025-04-01", "1,B,2025-01-06,2025-05-31");
        Assert.Equal("B -", _ledger.At("1", "2025-04-01", "2025-06-01"));
    }

    [Fact]
    public void A_rehire_keeps_its_own_end_beside_an_old_one()
    {
        var mapping = WithStatus with { Roster = WithStatus.Roster with { Ends = ["Left", "Until"] } };
        _ledger.Import("ID,Department,Start,Left,Until,Status\n1,S,2025-06-01,2023-03-14,2025-12-31,Here", mapping);
        Assert.Equal("2025-06-01..2026-01-01", _ledger.Access("1"));
    }

    [Fact]
    public void A_line_break_outside_quotes_withdraws_no_exit()
    {
        const string Export =
            "ID,Start,Department,End\n0,2020-01-06,S,\n1,2020-01-06,Sales East,2024-01-01\n2,2020-01-06,S,";
        _ledger.Import(Export);
        Assert.Empty(_ledger.Import(Export.Replace("Sales East", "Sales\nEast")).Records);
        Assert.Equal(2, _ledger.Rejections.Count);
    }

    [Fact]
    public void An_active_status_makes_a_rehire_of_a_row_that_ends_before_it_starts()
    {
        _ledger.Roster("2024-03-10", "1,Sales,2020-01-06,");
        _ledger.Import("ID,Department,Start,End,Status\n1,Legal,2025-02-01,2024-12-31,Here", WithStatus);
        Assert.Equal("2020-01-06..2025-01-01 2025-02-01..", _ledger.Access("1"));
    }

    [Fact]
    public void An_inactive_row_ends_as_of_the_first_export_that_says_so_and_contradictions_are_reported()
    {
        const string Export =
            "ID,Department,Start,End,Status\n"
            + "1,Sales,2020-01-06,,gone\n"
            + "2,Sales,2020-01-06,2024-01-01,Here\n"
            + "3,Sales,2020-01-06,2030-01-01,Gone";
        _ledger.Import(Export, WithStatus);
        Assert.Equal(2, _ledger.Warnings.Count);
        Assert.Empty(_ledger.Import(Export, WithStatus with { AsOf = Time("2025-04-01") }).Records);
        Assert.Equal("2020-01-06..2025-03-10", _ledger.Access("1"));

        new Ledger().Import(Export);
        _ledger.Import(Export, Ledger.Usual with { AsOf = Time("2025-04-02") });
        Assert.Contains("\"Status\", which is not used", Assert.Single(_ledger.Warnings));
    }

    [Fact]
    public void Different_rows_with_one_id_are_both_rejected_and_a_repeated_row_is_not()
    {
        _ledger.Roster(
            "2025-03-10",
            "1,Sales,2020-01-06,",
            "2,Sales,2020-01-06,",
            "2,Sales,2020-01-06,",
            "1,Legal,2020-01-06,"
        );
        Assert.Collection(
            _ledger.Rejections,
            first => Assert.Contains("row 2, Employee ID: \"1\" is also in row 5", first),
            second => Assert.Contains("row 5, Employee ID: \"1\" is also in row 2", second)
        );
        Assert.Equal(["2"], _ledger.Records.Select(record => record.Subject));
    }

    [Theory]
    [InlineData("1,Sales,soon,")]
    [InlineData(",Sales,2020-01-06,")]
    [InlineData("1.2E+11,Sales,2020-01-06,")]
    [InlineData("Doe, J,1,Sales,2020-01-06,")]
    [InlineData("1,Sales")]
    public void A_rejected_row_is_not_a_missing_row(string damaged)
    {
        _ledger.Roster("2025-03-10", "1,Sales,2020-01-06,", "2,Sales,2021-01-06,", "3,Sales,2022-01-06,");
        var plan = _ledger.Roster("2025-03-11", "2,Sales,2021-01-06,", damaged);
        Assert.Single(_ledger.Rejections);
        Assert.Equal(["3"], plan.Records.Select(record => record.Subject));
    }

    [Fact]
    public void An_unlisted_engagement_ends_although_missing_people_are_kept_and_other_sources_are_untouched()
    {
        var mapping = Ledger.Usual with
        {
            Engagement = "Job",
            Roster = Ledger.Usual.Roster with { Missing = Missing.Keep },
        };
        _ledger.Import(
            "ID,Job,Department,Start\n1,a,Sales,2020-01-06\n1,b:1,Legal,2021-01-06\n2,a,Sales,2020-01-06",
            mapping
        );
        _ledger.Import("ID,Job,Department,Start\n1,a,Night,2024-01-01", mapping with { Source = "default2" });
        var later = mapping with { AsOf = Time("2025-04-01") };
        var plan = _ledger.Import("ID,Job,Department,Start\n1,b:1,Legal,2021-01-06", later);

        Assert.Equal("default:a:1", Assert.Single(plan.Records).Engagement);
        Assert.Equal("Sales Legal", _ledger.At("1", "2025-03-31", "2025-04-01"));
        Assert.Equal(["2"], plan.Missing);
    }

    [Fact]
    public void The_guard_counts_shortened_access_and_withdrawn_exits_but_not_extensions_or_rehires()
    {
        _ledger.Roster(
            "2025-03-10",
            "cut,S,2020-01-06,",
            "back,S,2020-01-06,2024-01-01",
            "stays,S,2020-01-06,2026-01-01",
            "longer,S,2020-01-06,2026-01-01",
            "again,S,2020-01-06,2024-01-01",
            "never,S,2026-01-01,"
        );
        var plan = _ledger.Roster(
            "2025-03-11",
            "cut,S,2020-01-06,2030-01-01",
            "back,S,2020-01-06,",
            "stays,S,2020-01-06,",
            "longer,S,2020-01-06,2027-01-01",
            "again,S,2025-01-06,"
        );
        Assert.Equal((3, 1, 2), (plan.Active, plan.Effects.Shortened, plan.Effects.Revived));
        Assert.Contains(
            new AccessChange("longer", Gains: true, new(Time("2026-01-02"), Time("2027-01-02"))),
            plan.Access
        );
    }

    [Theory]
    [InlineData("Employee ID,Worker ID,Department,Start\n1,1,S,2020-01-01", "Choose with --subject")]
    [InlineData("ID,Department,Start,End Date,Last Day\n1,S,2020-01-01,,", "Choose with --end")]
    [InlineData("Who,Department,Start\n1,S,2020-01-01", "Name it with --subject COL")]
    [InlineData(
        "ID,Dept,Start\n1,S,2020-01-01",
        "has no column \"Department\". Its columns are \"ID\", \"Dept\", \"Start\""
    )]
    [InlineData("ID,Department,Start\n1,S,3/1/2025", "Give --date-order")]
    [InlineData("ID,Department,Start,End\n1,S,13/1/2025,1/14/2026", "has the month first, but")]
    [InlineData(
        "ID,Department,Start\n1,\"S,2020-01-01\n2,\"Sales\",2020-01-01",
        "row 2: a double quote is opened and not closed"
    )]
    public void What_is_unclear_stops_the_import(string export, string message) =>
        Assert.Contains(message, Assert.ThrowsAny<DtrException>(() => _ledger.Import(export)).Message);

    [Fact]
    public void The_zone_and_the_meaning_of_the_end_date_are_never_guessed()
    {
        const string Export = "ID,Department,Start,End\n1,S,2020-01-01,";
        var mapping = Ledger.Usual with { Zone = null, EndDate = null };
        var message = Assert.ThrowsAny<DtrException>(() => _ledger.Import(Export, mapping)).Message;
        Assert.All(["--time-zone", "--end-date"], flag => Assert.Contains(flag, message));
    }
}
