using Dtr.Harness.Processes;

namespace Dtr.Tests.Imports;

[Trait("Needs", "Processes")]
public class InitCommandTests
{
    [Fact]
    public async Task It_writes_only_when_nothing_is_left_to_guess_and_never_over_a_file()
    {
        using var scratch = new Scratch();
        string[] init = ["init", $"{Shell.Root}/docs/samples/roster.csv", "--out", scratch["new"]];
        string[] answered = [.. init, "--time-zone", "UTC", "--end-date", "last-day"];

        var unanswered = await Shell.DtrAsync([.. init, "--json"]);
        Assert.Equal(2, unanswered.Exit);
        Assert.Matches("(?s)--time-zone.*--end-date", unanswered.Error);
        Assert.False(Directory.Exists(scratch["new"]));

        Assert.Equal(0, (await Shell.DtrAsync(answered)).Exit);

        File.Delete(scratch["new/hr.conf"]);
        var again = await Shell.DtrAsync(answered);
        Assert.Equal(2, again.Exit);
        Assert.Contains("node.conf is already there", again.Error);
        Assert.False(File.Exists(scratch["new/hr.conf"]));
    }
}
