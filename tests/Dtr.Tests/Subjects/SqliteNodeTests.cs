using Dtr.Actors;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Subjects;

public sealed class SqliteNodeTests : NodeTests
{
    private const int SynchronousFull = 2;

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task An_exit_years_ahead_fires_when_its_time_comes_and_only_a_rewind_undoes_it()
    {
        await Node.SendAsync(Hire(), Exit(DateTimeOffset.UtcNow.AddYears(5)));
        await Wait.UntilAsync(() => Node.Awake == 0);
        Clock.Shift = TimeSpan.FromDays(5 * 366);
        Assert.Equal(ChangeCause.Timer, (await Node.ChangeAsync("E1", 2)).Cause);
        Clock.Shift = TimeSpan.Zero;
        Assert.False((await Node.Client.GetStateAsync("E1")).Active);

        var rewind = await Node.DtrAsync("rewind", "--json");
        Assert.Equal(1, (int)rewind.Succeeded().Json[0]["rewound"]);
        Assert.Equal(ChangeType.Activated, (await Node.ChangeAsync("E1", 3)).Type);
        Assert.Single(await Node.Client.GetUpcomingAsync().ToListAsync());
        Assert.Empty((await Node.VerifyAsync()).Differences);
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task A_backup_of_a_running_node_is_served_as_it_is()
    {
        await Node.SendAsync(Hire(), Exit(Day(9000)));
        string[] backup = ["backup", Scratch["copy"], "--data", Options.DataFolder];
        (await Shell.DtrAsync(backup)).Succeeded();
        var overTheCopy = await Shell.DtrAsync(backup);
        Assert.Equal(2, overTheCopy.Exit);

        await using var restored = await HostedNode.StartAsync(new() { DataFolder = Scratch["copy"] });
        Assert.Equal(await Node.ChangesAsync(), await restored.ChangesAsync());
        Assert.Equal("exit", (await restored.Client.GetUpcomingAsync().SingleAsync()).FactId);
    }

    [Fact]
    public async Task Every_commit_is_synced() =>
        Assert.Equal(SynchronousFull, await Node.NumberAsync("PRAGMA synchronous"));

    private protected override Task<DtrNodeOptions> StorageAsync() =>
        Task.FromResult(new DtrNodeOptions { DataFolder = Scratch["data"] });
}
