using Dtr.Actors;
using Dtr.Client.Operations;
using Dtr.Core.Operations;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations.Postgres;

/// <summary>A standby that lacks the last commits is promoted, while an actor still remembers them.</summary>
[Trait("Needs", "Processes")]
public sealed class LaggingStandbyTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ShiftedClock _clock = new();
    private PostgresServer _primary;
    private PostgresServer _standby;
    private HostedNode _node;

    public async Task InitializeAsync()
    {
        _primary = await PostgresServer.StartAsync();
        _standby = await _primary.StartStandbyAsync();
        var options = new DtrNodeOptions
        {
            Database = $"postgres://dtr@{_primary.Host}:{_primary.Port},{_standby.Host}:{_standby.Port}/postgres",
            ConfigFile = _scratch.Write("dtr.conf", "dtr.passivate-after = 10m"),
            Clock = _clock,
        };
        _node = await HostedNode.StartAsync(options);
        await _node.SendAsync(Hire());
    }

    public async Task DisposeAsync()
    {
        await _node.DisposeAsync();
        await _standby.DisposeAsync();
        await _primary.DisposeAsync();
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_lost_exit_that_is_sent_again_is_stored_again_and_not_called_a_duplicate()
    {
        await _standby.StopReceivingAsync();
        await _node.SendAsync(Exit(Day(1)));
        await FailOverAsync();
        Assert.Equal(1, _node.Awake);

        var receipt = await _node.SendAsync(Exit(Day(1)));

        Assert.Equal(1, receipt.Applied);
        var change = await _node.ChangeAsync("E1", 2);
        Assert.Equal(ChangeType.Deactivated, change.Type);
        await AssertJournalIsWholeAsync("1 2");
    }

    [Fact]
    public async Task A_new_record_after_a_lost_one_leaves_no_gap_in_the_journal()
    {
        await _standby.StopReceivingAsync();
        await _node.SendAsync(Fact(Operation.Update, Day(1), "move").With("department", "Lost"));
        await FailOverAsync();
        Assert.Equal(1, _node.Awake);

        var receipt = await _node.SendAsync(Exit(Day(2)));

        Assert.Equal(1, receipt.Applied);
        var change = await _node.ChangeAsync("E1", 2);
        Assert.Equal(ChangeType.Deactivated, change.Type);
        await AssertJournalIsWholeAsync("1 2");
    }

    [Fact]
    public async Task An_exit_whose_firing_was_lost_fires_again()
    {
        // Within the skew that a node tolerates.
        var wait = TimeSpan.FromSeconds(20);
        await _node.SendAsync(Exit(DateTimeOffset.UtcNow + wait));
        await _standby.StopReceivingAsync();
        _clock.Shift = wait;
        var lost = await _node.ChangeAsync("E1", 2);
        Assert.Equal(1, _node.Awake);

        await FailOverAsync();

        var again = await _node.ChangeAsync("E1", 2);
        Assert.Equal(ChangeType.Deactivated, again.Type);
        Assert.Equal(ChangeCause.Timer, again.Cause);
        Assert.True(again.RecordedAt > lost.RecordedAt);
        await AssertJournalIsWholeAsync("1 2 3");
    }

    [Fact]
    public async Task The_status_the_log_and_verify_say_that_the_database_went_back_until_it_is_acknowledged()
    {
        const string Notice = "The database went back in time";
        var log = new LoggedWarnings(_node);
        await _standby.StopReceivingAsync();
        await _node.SendAsync(Exit(Day(1)));
        await FailOverAsync();

        await Wait.UntilAsync(() => log.CountOf(Notice) > 0);
        var status = await _node.DtrAsync("status", "--json");
        Assert.Contains(status.Json[0]["problems"].AsArray(), each => (string)each["kind"] == "database-went-back");
        var verify = await _node.DtrAsync("verify");
        Assert.Equal(1, verify.Exit);
        Assert.Contains(Notice, verify.Error);

        var acknowledge = await _node.DtrAsync("acknowledge");
        Assert.Contains("Cleared the notice", acknowledge.Succeeded().Out);
        var cleared = await _node.Client.GetStatusAsync(default);
        Assert.DoesNotContain(cleared.Problems, problem => problem.Kind == ProblemKind.DatabaseWentBack);
        await Wait.UntilAsync(() => log.CountOf("No longer so: the database went back") == 1);
        var verifyAgain = await _node.DtrAsync("verify");
        Assert.Equal(0, verifyAgain.Exit);
        Assert.Equal(1, log.CountOf(Notice));
    }

    private async Task FailOverAsync()
    {
        await _primary.CrashAsync();
        await Wait.UntilAsync(() => _node.Node.NotReady is not null);
        await _standby.PromoteAsync();
        await Wait.UntilAsync(() => _node.Node.NotReady is null);
    }

    private async Task AssertJournalIsWholeAsync(string sequenceNumbers)
    {
        const string Query = "SELECT string_agg(sequence_number::text, ' ' ORDER BY ordering) FROM dtr_journal";
        Assert.Equal(sequenceNumbers, await _standby.ExecuteAsync(Query));
        var audit = await _node.VerifyAsync();
        Assert.Empty(audit.Differences);
    }
}
