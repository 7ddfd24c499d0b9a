using Dtr.Intake.Mappings;

namespace Dtr.Tests.Imports;

public class LogTests
{
    private const string Header = "EMPLID,EFFDT,EFFSEQ,ACTION,DEPTID,VOID\n";

    private static readonly LogMapping Log = new(
        Action: "ACTION",
        Operations: new Dictionary<string, Operation?>
        {
            ["HIR"] = Operation.Hire,
            ["REH"] = Operation.Rehire,
            ["TER"] = Operation.Terminate,
            ["LOA"] = Operation.Suspend,
            ["RFL"] = Operation.Resume,
            ["PAY"] = null,
        },
        Effective: null,
        Sequence: null,
        Rescinded: null,
        RescindedValues: [],
        IsComplete: true
    );

    private static readonly Mapping Mapping = Ledger.Usual with
    {
        EndDate = EndDate.FirstDayOff,
        Attributes = new Dictionary<string, string> { ["department"] = "DEPTID" },
        Log = Log,
    };

    private readonly Ledger _ledger = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_same_day_sequence_orders_an_exit_and_a_rehire_and_a_row_that_is_gone_never_happened(bool lastDay)
    {
        var lines = File.ReadAllLines(Case("exports/job-actions.csv"));
        var mapping = Mapping with { EndDate = lastDay ? EndDate.LastDay : EndDate.FirstDayOff };
        _ledger.Import(string.Join('\n', lines), mapping);
        Assert.Equal("2020-01-06..", _ledger.Access("0042"));
        Assert.Equal("100 200", _ledger.At("0042", "2025-01-31", "2025-02-01"));
        Assert.Equal("2020-01-06..2025-01-01 2025-07-01..", _ledger.Access("0043"));
        Assert.Equal("300", _ledger.At("0043", "2025-07-01"));
        Assert.Empty(_ledger.Import(string.Join('\n', lines), mapping).Records);

        var without = string.Join('\n', lines.Where(line => !line.Contains("LOA")));
        Assert.Empty(_ledger.Import(without, mapping with { Log = Log with { IsComplete = false } }).Records);
        _ledger.Import(without, mapping);
        Assert.Equal("2020-01-06..", _ledger.Access("0043"));
    }

    [Fact]
    public void A_flag_rescinds_a_row_and_gives_way_to_its_replacement()
    {
        var mapping = Mapping with { Log = Log with { Rescinded = "VOID", IsComplete = false } };
        _ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n1,2026-01-01,0,TER,A,N\n1,2027-01-01,0,TER,A,N", mapping);
        var plan = _ledger.Import(
            $"{Header}1,2026-01-01,0,TER,A,Y\n1,2027-01-01,0,TER,B,N\n1,2027-01-01,0,TER,A,Y",
            mapping
        );
        Assert.Equal("2020-01-06..2027-01-01", _ledger.Access("1"));
        Assert.Equal((1, 1), (plan.Records.Count, plan.Effects.Revived));
    }

    [Fact]
    public void Another_ignored_row_of_its_day_leaves_an_exit_alone_and_its_rehire_of_the_same_day_outlasts_one()
    {
        var mapping = Mapping with { EndDate = EndDate.LastDay, Log = Log with { IsComplete = false } };
        _ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n1,2026-01-01,0,TER,A,", mapping);
        Assert.Empty(_ledger.Import($"{Header}1,2026-01-01,2,PAY,A,\n1,2026-01-01,,PAY,A,", mapping).Records);
        Assert.Equal("2020-01-06..2026-01-02", _ledger.Access("1"));

        _ledger.Import($"{Header}1,2026-01-01,1,REH,B,", mapping);
        Assert.Equal("2020-01-06..", _ledger.Access("1"));
        Assert.Empty(_ledger.Import($"{Header}1,2026-01-01,0,TER,A,", mapping).Records);
    }

    [Fact]
    public void An_exit_that_closes_nothing_is_stored_and_named_for_as_long_as_the_person_keeps_access()
    {
        const string Export = "EMPLID,EMPL_RCD,EFFDT,ACTION,DEPTID\n1,0,2020-01-06,HIR,A\n1,1,2024-01-01,TER,A";
        Assert.Equal(2, _ledger.Import(Export, Mapping).Records.Count);
        Assert.Contains("\"1\" closes nothing", Assert.Single(_ledger.Rejections));

        _ledger.Import(Export, Mapping);
        Assert.Empty(_ledger.Rejections);
        Assert.Contains("closes nothing", Assert.Single(_ledger.Warnings));

        _ledger.Import($"{Export}\n1,0,2025-01-01,TER,A", Mapping);
        Assert.Empty(_ledger.Warnings);
    }

    [Theory]
    [InlineData("1,2025-06-20,PAY,A", "has a known start on that day")]
    [InlineData("2,2025-06-30,PAY,A", "has a known exit on that day")]
    [InlineData("1,2025-06-10,TER,A", "comes before their start")]
    public void A_row_that_leaves_standing_what_it_may_mean_to_undo_is_named(string row, string warning)
    {
        const string Short = "EMPLID,EFFDT,ACTION,DEPTID\n";
        const string Known = $"{Short}1,2025-06-20,HIR,A\n2,2020-01-06,HIR,A\n2,2025-06-30,TER,A\n";
        var mapping = Mapping with { Log = Log with { IsComplete = false } };
        _ledger.Import(Known, mapping);
        _ledger.Import($"{Known}1,2025-06-20,PAY,A\n2,2025-06-30,PAY,A", mapping);
        Assert.Empty(_ledger.Warnings);

        _ledger.Import(Short + row, mapping);
        Assert.Contains(warning, Assert.Single(_ledger.Warnings));
    }

    [Fact]
    public void A_rescinded_flag_that_a_spreadsheet_has_made_a_decimal_still_counts()
    {
        var mapping = Mapping with { Log = Log with { Rescinded = "VOID", RescindedValues = ["1"] } };
        Assert.Empty(_ledger.Import($"{Header}1,2020-01-06,0,HIR,A,1.0", mapping).Records);
    }

    [Fact]
    public void An_exit_whose_id_is_damaged_does_not_count_as_gone()
    {
        _ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n1,2026-01-01,0,TER,A,", Mapping);
        Assert.Empty(_ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n#N/A,2026-01-01,0,TER,A,", Mapping).Records);
    }

    [Fact]
    public void An_unmapped_code_is_rejected_and_its_row_does_not_count_as_gone()
    {
        _ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n1,2026-01-01,0,TER,A,", Mapping);
        Assert.Empty(_ledger.Import($"{Header}1,2020-01-06,0,HIR,A,\n1,2026-01-01,0,RET,A,", Mapping).Records);
        Assert.Contains("row 3, ACTION: \"RET\" is not mapped", Assert.Single(_ledger.Rejections));
    }
}
