using Dtr.Actors;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Storage.Schema;
using Dtr.Tests.Support;

namespace Dtr.Tests.Subjects;

/// <summary>What a node must do on any database.</summary>
public abstract class NodeTests : IAsyncLifetime
{
    private protected Scratch Scratch { get; } = new();

    private protected ShiftedClock Clock { get; } = new();

    private protected DtrNodeOptions Options { get; private set; }

    private protected HostedNode Node { get; set; }

    public async Task InitializeAsync()
    {
        var storage = await StorageAsync();
        Options = storage with
        {
            Clock = Clock,
            ConfigFile = Scratch.Write("dtr.conf", "dtr { passivate-after = 100ms, wake-ahead = 1s }"),
        };
        Node = await HostedNode.StartAsync(Options);
    }

    public virtual async Task DisposeAsync()
    {
        await Node.DisposeAsync();
        Scratch.Dispose();
    }

    [Fact]
    public async Task A_sleeping_subject_s_exit_fires_with_no_traffic()
    {
        var due = InSeconds(5);
        await Node.SendAsync(Hire(), Exit(due));
        await Wait.UntilAsync(() => Node.Awake == 0);
        var change = await Node.ChangeAsync("E1", 2);
        Assert.Equal((ChangeType.Deactivated, ChangeCause.Timer, due), (change.Type, change.Cause, change.DueAt));
        Assert.True(change.RecordedAt >= due);
        Assert.Empty(await Node.Client.GetUpcomingAsync().ToListAsync());
    }

    [Fact]
    public async Task Any_legal_id_is_a_subject_of_its_own_and_export_orders_them_by_code_point()
    {
        string[] ids =
        [
            "$a",
            "%41",
            "'; DROP TABLE x;--",
            ".",
            "..",
            "000123",
            "123",
            "A",
            "a",
            "a b/c?d#e",
            "\uff5e",
            string.Concat(Enumerable.Repeat("😀", 200)),
        ];
        var first = await Node.SendAsync([.. ids.Reverse().Select(Hire)]);
        Assert.Equal(ids.Length, first.Applied);

        await Wait.UntilAsync(() => Node.Awake == 0);
        var padded = await Node.SendAsync([.. ids.Select(id => Hire($" {id} "))]);
        Assert.Equal(ids.Length, padded.Duplicate);
        Assert.Equal(ids, await Node.Client.ExportAsync().Select(state => state.Subject).ToArrayAsync());
        Assert.Equal(ids, ids.Order(Text.CodePointOrder));
    }

    [Fact]
    public async Task Lists_are_whole_across_pages_and_hold_all_that_was_acknowledged()
    {
        var ids = Enumerable.Range(0, 4500).Select(i => $"P{i:00000}").ToArray();
        await Node.SendAsync([.. ids.SelectMany(id => new[] { Hire(id), Exit(Day(9000), id) })]);
        Assert.Equal(ids, await Node.Client.GetUpcomingAsync().Select(action => action.Subject).ToArrayAsync());
        Assert.Equal(ids, await Node.Client.ExportAsync().Select(state => state.Subject).ToArrayAsync());
        var changes = await Node.ChangesAsync();
        Assert.Equal(ids, changes.Select(change => change.Subject).Order());
        Assert.Equal(changes[4000..], await Node.Client.GetChangesAsync(changes[3999].Cursor).ToListAsync());
        Assert.Empty(await Node.Client.GetUpcomingAsync(Day(8999)).ToListAsync());
        Assert.Equal(4500, (await Node.VerifyAsync()).Subjects);
    }

    [Fact]
    public async Task A_subject_larger_than_a_frame_is_applied_in_parts_and_read_back_whole()
    {
        var records = Enumerable
            .Range(0, 4500)
            .Select(i => Fact(Operation.Hire, Day(0), $"f{i}").With($"k{i}", new string('x', 4000)))
            .ToArray();
        Assert.Equal(records.Length, (await Node.SendAsync(records)).Applied);
        Assert.Equal(records.Length, (await Node.Client.GetStateAsync("E1")).Attributes.Count);
        Assert.Equal(records, (await Node.Client.GetHistoryAsync("E1")).Select(item => item.Record));
        Assert.Equal(5, (await Node.ChangesAsync()).Count);
    }

    [Fact]
    public async Task Known_at_shows_what_was_believed_then()
    {
        await Node.SendAsync(Hire());
        var then = (await Node.Client.GetHistoryAsync("E1"))[0].ReceivedAt;
        await Node.SendAsync(Exit(Day(5)));
        Assert.True((await Node.Client.GetStateAsync("E1", Day(6), knownAt: then)).Active);
        Assert.False((await Node.Client.GetStateAsync("E1", Day(6))).Active);
        Assert.Null(await Node.Client.GetStateAsync("nobody"));
    }

    [Fact]
    public async Task Release_lifts_only_the_operator_s_hold_and_lists_a_source_s()
    {
        await Node.SendAsync(Hire());
        Assert.False((await Node.Client.HoldAsync("E1", "stolen laptop")).State.Active);
        await Node.SendAsync(Fact(Operation.Hold, Day(1), "hold") with { Engagement = "security" });
        var released = await Node.Client.ReleaseAsync("E1");
        Assert.True(released.State.Held);
        Assert.Equal(["security"], released.SourceHolds);
        Assert.Null(await Node.Client.HoldAsync("nobody", "typo"));
        Assert.Equal(1, await Node.Client.ExportAsync().CountAsync());
    }

    [Theory]
    [InlineData("DELETE FROM dtr_schedule", "schedule")]
    [InlineData("UPDATE dtr_schedule SET effective_at = effective_at + 1", "schedule")]
    [InlineData("UPDATE dtr_subjects SET status = 3", "subjects")]
    [InlineData("INSERT INTO dtr_subjects (subject, horizon) VALUES ('ghost', 0)", "subjects")]
    [InlineData("UPDATE dtr_changes SET change = (SELECT message FROM dtr_journal)", "changes")]
    public async Task Verify_finds_damage_and_rebuild_mends_it_and_keeps_the_cursors(string damage, string table)
    {
        await Node.SendAsync(Hire(), Exit(Day(9000)));
        var feed = await Node.ChangesAsync();
        await Node.ExecuteAsync(damage);

        var found = await Node.VerifyAsync();
        Assert.Equal(table, Assert.Single(found.Differences).Table.Word());

        Assert.Single((await Node.RebuildAsync()).Differences);
        Assert.Empty((await Node.VerifyAsync()).Differences);
        Assert.Equal(feed, await Node.ChangesAsync());
    }

    [Fact]
    public async Task A_database_from_a_newer_version_is_refused()
    {
        await Node.ExecuteAsync($"UPDATE dtr_meta SET value = '{Migrations.Format + 1}' WHERE name = 'format'");
        await Node.DisposeAsync();
        var refusal = await Assert.ThrowsAsync<DtrException>(() => HostedNode.StartAsync(Options));
        Assert.Contains("newer version", refusal.Message);
        Node = await HostedNode.StartAsync(new() { DataFolder = Scratch["other"] });
    }

    private protected abstract Task<DtrNodeOptions> StorageAsync();
}
