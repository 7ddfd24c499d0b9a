namespace Dtr.Tests.Imports;

/// <summary>Twenty people's rows change in one way.</summary>
public class GuardTests
{
    private const string Roster = "--time-zone UTC --end-date last-day --engagement job --attribute team=team";
    private const string Log =
        "--time-zone UTC --end-date first-day-off --complete --action action --operation HIR=HIRE "
        + "--operation TER=TERMINATE --operation LOA=SUSPEND --operation RFL=RESUME";

    private readonly MemoryStore _store = new();

    [Theory]
    [InlineData("a,2020-01-06,2024-01-01,S", "b,2020-01-06,,S", 4, 4)]
    [InlineData("a,2020-01-06,2026-01-01,S", "b,2020-01-06,,S", 4, 4)]
    [InlineData("a,2020-01-06,2024-01-01,S", "a,2025-01-06,,S", 0, 4)]
    [InlineData("a,2020-01-06,2024-01-01,S", "b,2025-09-01,,S", 0, 4)]
    [InlineData("a,2020-01-06,,S", "a,2020-01-06,,", 0, 4)]
    [InlineData("a,2025-09-01,,S", "a,2025-09-01,2025-08-01,S", 0, 4)]
    [InlineData("a,2020-01-06,2025-06-30,S", "b,2025-07-01,,S", 0, 0)]
    [InlineData("a,2020-01-06,2025-06-30,S", "a,2020-01-06,2026-06-30,T", 0, 0)]
    [InlineData("a,2025-09-01,,S", "a,2025-10-01,,S", 0, 0)]
    public async Task A_roster_is_judged_by_its_effect(string before, string after, int exit, int strictExit)
    {
        const string Header = "id,job,start,end,team";
        await _store.ImportAsync(Export(Header, before), $"{Roster} --strict --as-of 2025-06-01");

        Assert.Equal(
            strictExit,
            (await _store.ImportAsync(Export(Header, after), $"{Roster} --strict --as-of 2025-06-02")).Exit
        );

        var lenient = await _store.ImportAsync(Export(Header, after), $"{Roster} --as-of 2025-06-02");
        Assert.Equal(exit, lenient.Exit);
        Assert.Equal(exit != strictExit, lenient.Output.Contains("--strict"));
    }

    [Theory]
    [InlineData("0,2020-01-06,HIR;0,2024-01-01,TER", "0,2020-01-06,HIR;0,2024-01-01,TER;1,2020-01-06,HIR", 4)]
    [InlineData("0,2020-01-06,HIR;0,2024-01-01,LOA", "0,2020-01-06,HIR", 4)]
    [InlineData("0,2020-01-06,HIR;0,2024-01-01,LOA", "0,2020-01-06,HIR;0,2024-01-01,LOA;0,2025-06-01,RFL", 0)]
    [InlineData("0,2020-01-06,HIR;0,2024-01-01,TER", "0,2020-01-06,HIR;0,2024-01-01,TER;0,2025-06-01,HIR", 0)]
    public async Task A_log_is_judged_by_its_effect(string before, string after, int exit)
    {
        const string Header = "id,EMPL_RCD,EFFDT,action";
        await _store.ImportAsync(Export(Header, before), $"{Log} --as-of 2025-06-01");
        Assert.Equal(exit, (await _store.ImportAsync(Export(Header, after), $"{Log} --as-of 2025-06-02")).Exit);
    }

    [Fact]
    public async Task Attribute_changes_are_counted_by_name_with_examples_and_an_allowance_lets_clearings_pass()
    {
        const string Header = "id,job,start,team";
        await _store.ImportAsync(Export(Header, "a,2020-01-06,Sales"), $"{Roster} --as-of 2025-06-01");
        var emptied = Export(Header, "a,2020-01-06,").Replace("E0,a,2020-01-06,", "E0,a,2020-01-06,Legal");

        Assert.Equal(4, (await _store.ImportAsync(emptied, $"{Roster} --strict --allow-clearings 18")).Exit);
        var import = await _store.ImportAsync(emptied, $"{Roster} --strict --allow-clearings 19");

        var team = Assert.Single(import.Summary.Attributes);
        Assert.Equal((0, "team", 20, 19), (import.Exit, team.Name, team.Changed, team.Emptied));
        Assert.Equal(new("E0", "Sales", "Legal"), team.Examples[0]);
    }

    /// <param name="rows">Each person's, without the id, and with semicolons between them.</param>
    private static string Export(string header, string rows)
    {
        var lines = Enumerable.Range(0, 20).SelectMany(number => rows.Split(';').Select(row => $"E{number},{row}\n"));
        return $"{header}\n{string.Concat(lines)}";
    }
}
