namespace Dtr.Tests.Imports;

public class RenewalTests
{
    private const string Flags = "--time-zone UTC --end-date last-day --engagement job --status status --missing end";

    private readonly MemoryStore _store = new();

    [Theory]
    [InlineData("a")]
    [InlineData("b")]
    public async Task A_renewed_stint_follows_what_becomes_of_the_new_row(string job)
    {
        await ImportAsync(
            "06-01",
            "E1,a,2025-01-06,,active",
            "E2,a,2025-01-06,,active",
            "E3,a,2025-01-06,2025-06-30,active",
            "E4,a,2025-01-06,2025-06-30,active"
        );
        var renewed = Enumerable.Range(1, 4).Select(number => $"E{number},{job},2025-07-01,,active").ToArray();
        await ImportAsync("06-02", renewed);
        Assert.Equal(0, (await ImportAsync("06-03", renewed)).Summary.Records);

        string[] changed =
        [
            $"E1,{job},2025-07-20,,active",
            $"E2,{job},2025-07-01,,inactive",
            $"E3,{job},2025-07-01,2025-06-20,",
        ];
        await ImportAsync("06-10", changed);

        Assert.Equal("E1 E2 E3 E4", _store.ActiveAt("2025-06-09"));
        Assert.Equal("E1 E3", _store.ActiveAt("2025-06-10"));
        Assert.Equal("E1", _store.ActiveAt("2025-06-21"));
        Assert.Equal("E1", _store.ActiveAt("2025-07-10"));
        Assert.Equal(0, (await ImportAsync("06-11", changed)).Summary.Records);
    }

    [Fact]
    public async Task A_start_that_moves_ahead_soon_after_it_passed_is_a_correction()
    {
        await ImportAsync("06-01", "E1,a,2025-05-26,,active");
        await ImportAsync("06-02", "E1,a,2025-07-01,,active");
        Assert.Equal("", _store.ActiveAt("2025-06-03"));
    }

    [Theory]
    [InlineData("2025-07-01", 0)]
    [InlineData("2025-09-01", 1)]
    public async Task A_renewal_with_no_known_end_is_named_and_needs_attention_if_it_is_far_ahead(
        string start,
        int needAttention
    )
    {
        await ImportAsync("06-01", "E1,a,2025-01-06,,active");
        foreach (var day in new[] { "06-02", "06-03" })
        {
            var import = await ImportAsync(day, $"E1,a,{start},,active");
            Assert.Contains("\"E1\"", import.Output);
            Assert.Equal(needAttention, import.Summary.NeedAttention);
        }
    }

    [Fact]
    public async Task A_contract_that_was_listed_beside_the_current_one_does_not_keep_it_alive()
    {
        await ImportAsync("06-01", "E1,a,2025-01-06,,active", "E1,b,2025-09-01,,active");
        await ImportAsync("06-02", "E1,b,2025-09-01,,active");
        Assert.Equal("", _store.ActiveAt("2025-06-03"));
    }

    private Task<Imported> ImportAsync(string day, params string[] rows) =>
        _store.ImportAsync($"id,job,start,end,status\n{string.Join('\n', rows)}\n", $"{Flags} --as-of 2025-{day}");
}
