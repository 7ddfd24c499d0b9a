using Dtr.Actors.Health;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Npgsql;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Health;

/// <summary>The parts that turn observations into health.</summary>
public class MeasureTests
{
    [Fact]
    public void A_worker_s_last_round_is_remembered_when_its_node_goes_silent()
    {
        var tracker = new WorkerTracker(["waker"]);
        var host = Member("a:1", new WorkerReport("waker", IsRunning: true, Seconds(1), Failure: null));
        var other = Member("b:1");

        var heard = Assert.Single(tracker.Update([host, other], Seconds(100)));
        Assert.Equal(new WorkerStatus("waker", Seconds(1), "a:1", null), heard);

        var silent = Assert.Single(tracker.Update([other], Seconds(130)));
        Assert.Equal(new WorkerStatus("waker", Seconds(31), null, null), silent);
    }

    [Fact]
    public void A_worker_that_moves_is_judged_by_its_newest_round_and_its_present_node()
    {
        var tracker = new WorkerTracker(["waker"]);
        var before = Member("a:1", new WorkerReport("waker", IsRunning: false, Seconds(5), "an old fault"));
        var after = Member("b:1", new WorkerReport("waker", IsRunning: true, SinceRound: null, "a new fault"));

        var status = Assert.Single(tracker.Update([after, before], Seconds(100)));

        Assert.Equal(new WorkerStatus("waker", Seconds(5), "b:1", "a new fault"), status);
    }

    [Fact]
    public void A_worker_that_may_run_on_an_older_release_is_not_called_stalled()
    {
        var older = new PeerHealth("a:1", IsReady: true, Unfit: null, Workers: null);

        var status = Assert.Single(new WorkerTracker(["waker"]).Update([older, Member("b:1")], Seconds(100)));

        Assert.Equal(TimeSpan.Zero, status.SinceRound);
    }

    [Fact]
    public void The_oldest_pending_row_is_as_old_as_its_first_sighting()
    {
        var age = new PendingAge();
        Assert.Equal(Seconds(0), age.Observe(new PendingRange(2, Oldest: 1, Newest: 2), Seconds(10)));
        Assert.Equal(Seconds(5), age.Observe(new PendingRange(9, Oldest: 1, Newest: 9), Seconds(15)));
        Assert.Equal(Seconds(25), age.Observe(new PendingRange(7, Oldest: 3, Newest: 9), Seconds(40)));
        Assert.Equal(Seconds(0), age.Observe(new PendingRange(0, Oldest: null, Newest: null), Seconds(41)));

        // A slow commit, whose row has a low number, has only just begun to wait.
        Assert.Equal(Seconds(0), age.Observe(new PendingRange(1, Oldest: 4, Newest: 4), Seconds(70)));
        Assert.Equal(Seconds(3), age.Observe(new PendingRange(1, Oldest: 4, Newest: 4), Seconds(73)));
    }

    [Fact]
    public void A_trial_that_real_writes_keep_proving_wrong_is_believed_later_and_later()
    {
        var clock = new ManualClock();
        var journal = new JournalHealth(clock);
        var full = new IOException("no space left");

        journal.WriteFailed(full);
        Assert.Equal("the journal cannot be written (no space left)", journal.Trouble);
        journal.TrialSucceeded();
        Assert.Null(journal.Trouble);

        foreach (var doubtSeconds in new[] { 4, 8, 16, 30, 30 })
        {
            journal.WriteFailed(full);
            clock.Pass(doubtSeconds - 1);
            journal.TrialSucceeded();
            Assert.NotNull(journal.Trouble);

            clock.Pass(1);
            journal.TrialSucceeded();
            Assert.Null(journal.Trouble);
        }

        journal.WriteFailed(full);
        journal.WriteSucceeded();
        Assert.NotNull(journal.Trouble);
        journal.TrialSucceeded();
        Assert.Null(journal.Trouble);
    }

    [Theory]
    [InlineData(PostgresErrorCodes.AdminShutdown, true)]
    [InlineData(PostgresErrorCodes.DiskFull, true)]
    [InlineData(PostgresErrorCodes.ReadOnlySqlTransaction, true)]
    [InlineData(PostgresErrorCodes.LockNotAvailable, true)]
    [InlineData(PostgresErrorCodes.InsufficientPrivilege, false)]
    [InlineData(PostgresErrorCodes.UndefinedTable, false)]
    [InlineData(PostgresErrorCodes.DataCorrupted, false)]
    [InlineData(PostgresErrorCodes.UniqueViolation, false)]
    public void Only_what_may_pass_by_itself_is_an_outage(string code, bool isOutage) =>
        Assert.Equal(isOutage, DatabaseFaults.IsOutage(new PostgresException("m", "ERROR", "ERROR", code)));

    [Fact]
    public void Damaged_data_is_not_an_outage()
    {
        const int Corrupt = 11;
        var cutShort = Assert.Throws<InvalidProtocolBufferException>(() => Wire.Entry.Parser.ParseFrom([0x0a, 9, 1]));

        Assert.False(DatabaseFaults.IsOutage(cutShort));
        Assert.False(DatabaseFaults.IsOutage(new SqliteException("malformed", Corrupt)));
    }

    private static TimeSpan Seconds(int seconds) => TimeSpan.FromSeconds(seconds);

    private static PeerHealth Member(string address, params WorkerReport[] workers) =>
        new(address, IsReady: true, Unfit: null, workers);
}
