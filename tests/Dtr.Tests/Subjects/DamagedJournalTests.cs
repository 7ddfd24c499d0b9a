using System.Text;
using System.Text.Json.Nodes;
using Dtr.Actors;
using Dtr.Cli.Imports;
using Dtr.Client.Operations;
using Dtr.Core.Operations;
using Dtr.Core.Subjects;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;
using Dtr.Tests.Support;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Subjects;

public sealed class SqliteDamagedJournalTests : DamagedJournalTests
{
    [Fact]
    public async Task A_subject_that_was_awake_when_its_row_was_damaged_is_set_aside_too()
    {
        var config = Scratch.Write("awake.conf", "dtr.passivate-after = 1h");
        await using var node = await HostedNode.StartAsync(
            new DtrNodeOptions { DataFolder = Scratch["awake"], ConfigFile = config }
        );
        await node.SendAsync(Hire());
        await node.ChangesAsync();
        await node.ExecuteAsync("UPDATE dtr_journal SET message = substr(message, 1, 30)");
        await node.VerifyAsync();
        await Wait.UntilAsync(async () => (await node.Client.GetStatusAsync(default)).Problems.Count > 0);
        Assert.Equal(1, node.Awake);

        Assert.Equal(1, (await node.SendAsync(Exit(Day(1)))).Rejected);
    }

    private protected override Task<DtrNodeOptions> StorageAsync() =>
        Task.FromResult(new DtrNodeOptions { DataFolder = Scratch["data"] });
}

[Trait("Needs", "Processes")]
public sealed class PostgresDamagedJournalTests : DamagedJournalTests
{
    private TestDatabase _database;

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        await _database.DisposeAsync();
    }

    [Fact]
    public async Task The_commands_name_the_subject_and_go_on_with_the_rest()
    {
        await Node.SendAsync(Hire(), Hire("E2"));
        await CutShortAsync("E1", row: 1);

        var export = await Node.DtrAsync("export");
        Assert.Equal(1, export.Exit);
        Assert.Contains("E2", export.Out);
        Assert.Contains("lacks 1 subject whose journal has a damaged row: \"E1\"", export.Error);

        var verify = await Node.DtrAsync("verify");
        Assert.Equal(1, verify.Exit);
        Assert.Contains("subject \"E1\": row 1 is damaged", verify.Error);

        var refused = await Node.DtrAsync("mend", "E1");
        Assert.Equal(2, refused.Exit);
        Assert.Contains("--discard", refused.Error);

        Assert.Contains("1 journal row discarded", (await Node.DtrAsync("mend", "E1", "--discard")).Succeeded().Error);
        Assert.Contains("nothing to mend", (await Node.DtrAsync("mend", "E2")).Succeeded().Error);
    }

    private protected override async Task<DtrNodeOptions> StorageAsync()
    {
        _database = await PostgresServer.NewDatabaseAsync();
        return new DtrNodeOptions { Database = _database.Url };
    }
}

/// <summary>One subject's journal has a damaged row. Its changes go to a webhook.</summary>
public abstract class DamagedJournalTests : IAsyncLifetime
{
    private static readonly DateTimeOffset FarAhead = Day(9000);

    private FaultyProxy _webhook;

    private protected Scratch Scratch { get; } = new();

    private protected HostedNode Node { get; private set; }

    public async Task InitializeAsync()
    {
        _webhook = await FaultyProxy.StartAsync();
        var secret = Scratch.Write("secret", "whsec_c2VjcmV0");
        var config = $$"""
            dtr { passivate-after = 100ms, wake-ahead = 1s }
            dtr.targets.hook { type = webhook, url = "{{_webhook.Url}}", secret-file = "{{secret}}" }
            """;
        Node = await HostedNode.StartAsync(
            await StorageAsync() with
            {
                ConfigFile = Scratch.Write("dtr.conf", config),
            }
        );
    }

    public virtual async Task DisposeAsync()
    {
        await Node.DisposeAsync();
        await _webhook.DisposeAsync();
        Scratch.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_damaged_pending_row_sets_its_subject_aside_and_all_others_still_fire(bool cutBetweenFields)
    {
        var entry = new Subject("E1").Decide(new Submission(1, "hr", [Hire(), Exit(FarAhead)]), InSeconds(0)).Entry;
        var withoutSchedule = (entry with { Scheduled = [] }).ToWire().ToByteArray();
        await WriteRowAsync(entry, row: 1, cutBetweenFields ? withoutSchedule : withoutSchedule[..^3]);

        await Node.SendAsync(Hire("E2"), Exit(InSeconds(1), "E2"));
        Assert.Equal(ChangeCause.Timer, (await Node.ChangeAsync("E2", 2)).Cause);

        Assert.Contains("\"E1\" is set aside", (await ProblemAsync()).Message);
        var receipt = await Node.SendAsync(Exit(Day(1)), Hire("E3"));
        Assert.Equal([Outcome.Rejected, Outcome.Applied], receipt.Results.Select(result => result.Outcome));
        Assert.Contains("set aside", receipt.Results[0].Problem.Cause);
    }

    [Fact]
    public async Task A_restored_pending_row_is_announced_and_scheduled_by_the_mend()
    {
        var entry = new Subject("E1").Decide(new Submission(1, "hr", [Hire(), Exit(FarAhead)]), InSeconds(0)).Entry;
        await WriteRowAsync(entry, row: 1, [1, 2, 3]);
        await ProblemAsync();

        await SetMessageAsync("E1", row: 1, entry.ToWire().ToByteArray());
        var mended = await MendAsync();

        Assert.Equal([1L], mended.Mend.Restored);
        Assert.Equal(ChangeType.Activated, Assert.Single(await Node.ChangesAsync()).Type);
        Assert.Equal(FarAhead, Assert.Single(await Node.Client.GetUpcomingAsync().ToListAsync()).EffectiveAt);
        Assert.All(await Node.Client.GetHistoryAsync("E1"), item => Assert.Equal("hr", item.SubmittedBy));
        await AssertWholeAsync();
    }

    [Fact]
    public async Task Export_import_verify_and_rebuild_name_the_subject_and_carry_on()
    {
        await ImportAsync("E1,2020-01-06,", "E2,2020-01-06,");
        var feed = await Node.ChangesAsync();
        await CutShortAsync("E1", row: 1);

        var exported = new List<string>();
        var incomplete = await Assert.ThrowsAnyAsync<DtrException>(async () =>
        {
            await foreach (var state in Node.Client.ExportAsync())
            {
                exported.Add(state.Subject);
            }
        });
        Assert.Equal(["E2"], exported);
        Assert.Contains("\"E1\"", incomplete.Message);

        Assert.Equal("E1", Assert.Single((await Node.VerifyAsync()).Differences).Subject);
        Assert.Equal("E1", Assert.Single((await Node.RebuildAsync()).Differences).Subject);
        Assert.Equal(feed, await Node.ChangesAsync());

        var rejections = await ImportAsync("E1,2020-01-06,2021-01-01", "E2,2020-01-06,2021-01-01");
        Assert.Contains("\"E1\" is set aside", Assert.Single(rejections));
        Assert.False((await Node.Client.GetStateAsync("E2")).Active);

        var show = await Assert.ThrowsAsync<DtrException>(() => Node.Client.GetStateAsync("E1"));
        Assert.Contains("dtr mend", show.Message);
    }

    [Fact]
    public async Task A_client_that_would_pass_over_the_subject_in_silence_gets_no_export()
    {
        await Node.SendAsync(Hire(), Hire("E2"));
        await CutShortAsync("E1", row: 1);

        var asReleased = new Wire.Request { Export = new Wire.ExportQuery() };

        await Assert.ThrowsAsync<DtrException>(async () => await Node.Client.AskAsync(asReleased, default));
    }

    [Fact]
    public async Task A_hold_reaches_the_targets_meanwhile_and_outlasts_the_mend()
    {
        await Node.SendAsync(Hire(), Exit(FarAhead));
        var original = await CutShortAsync("E1", row: 1);

        var held = await Node.Client.HoldAsync("E1", "dismissed");
        Assert.False(held.State.Active);
        Assert.Equal("Sales", held.State.Attributes["department"]);
        await Wait.UntilAsync(() => Delivered().SequenceEqual(["1 subject.activated", "2 subject.deactivated"]));
        await Assert.ThrowsAsync<DtrException>(() => Node.Client.ReleaseAsync("E1"));

        await SetMessageAsync("E1", row: 1, original);
        var mended = await MendAsync();
        Assert.True(mended.State.Held);
        Assert.Single(mended.State.Scheduled);
        await AssertWholeAsync();

        Assert.True((await Node.Client.ReleaseAsync("E1")).State.Active);
        Assert.Equal([1, 2, 3, 4], (await Node.ChangesAsync()).Select(change => change.Version));
        await AssertWholeAsync();
    }

    [Fact]
    public async Task The_waker_finds_damage_that_nobody_asked_about_and_the_mend_restates_the_schedule()
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Exit(FarAhead));
        await Node.ChangesAsync();
        var original = await CutShortAsync("E1", row: 1);

        // Nobody asks about the subject, so it is the waker that meets the damage.
        await Node.ExecuteAsync($"UPDATE dtr_schedule SET effective_at = {Day(1).UtcTicks}");
        Assert.Contains("action due at 2025-01-02", (await ProblemAsync()).Message);

        await SetMessageAsync("E1", row: 1, original);
        await MendAsync();
        Assert.Equal(FarAhead, Assert.Single(await Node.Client.GetUpcomingAsync().ToListAsync()).EffectiveAt);
        await AssertWholeAsync();
    }

    [Fact]
    public async Task Discarding_an_exit_holds_the_leaver_until_a_person_says_otherwise()
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Exit(Day(1)));
        await CutShortAsync("E1", row: 2);
        Assert.Contains("sequence_number 2", (await Assert.ThrowsAsync<DtrException>(() => MendAsync())).Message);

        var mended = await MendAsync(discard: true);

        Assert.Equal([2L], mended.Mend.Discarded);
        Assert.True(mended.State is { Status: Status.Active, Held: true });
        Assert.Equal(1, (await Node.SendAsync(Exit(Day(1)))).Applied);
        Assert.False((await Node.Client.ReleaseAsync("E1")).State.Active);
        Assert.DoesNotContain((await Node.ChangesAsync()).Skip(1), change => change.State.Active);
        await AssertWholeAsync();
    }

    [Fact]
    public async Task A_discarded_row_that_comes_back_is_put_before_an_operator_again()
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Exit(FarAhead));
        var original = await CutShortAsync("E1", row: 2);
        await MendAsync(discard: true);

        await SetMessageAsync("E1", row: 2, original);
        Assert.Contains("can be read again", Assert.Single((await Node.VerifyAsync()).Differences).Detail);

        Assert.Single((await MendAsync()).State.Scheduled);
        await AssertWholeAsync();
    }

    [Fact]
    public async Task Discarding_a_scheduled_exit_keeps_it_and_the_source_can_still_correct_it()
    {
        await Node.SendAsync(Hire(), Exit(FarAhead.AddDays(5)));
        await Node.SendAsync(Exit(FarAhead).Revised());
        await CutShortAsync("E1", row: 2);

        var mended = await MendAsync(discard: true);

        Assert.Equal(FarAhead, Assert.Single(mended.State.Scheduled).EffectiveAt);
        await AssertWholeAsync();
        Assert.Equal(1, (await Node.SendAsync(Exit(FarAhead.AddDays(9)).Revised().Revised())).Applied);
    }

    [Fact]
    public async Task No_cut_and_no_changed_byte_leaves_a_row_that_passes_for_whole()
    {
        await Node.SendAsync(Hire(), Exit(FarAhead));
        var row = (await Node.Node.Database.ReadAsync(session => JournalTable.RowsAsync(session, ["E1"]), default))[0];
        Assert.IsType<Entry>(Assert.Single(JournalRow.Decode([row])));

        for (var index = 1; index < row.Message.Length; index++)
        {
            var changed = row.Message.ToArray();
            changed[index] ^= 1;
            Assert.IsType<DamagedRow>(Assert.Single(JournalRow.Decode([row with { Message = changed }])));
            Assert.IsType<DamagedRow>(Assert.Single(JournalRow.Decode([row with { Message = row.Message[..index] }])));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9000)]
    public async Task A_missing_last_row_sets_its_subject_aside_and_rebuild_keeps_what_it_said(int exitDay)
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Exit(Day(exitDay)));
        var feed = await Node.ChangesAsync();
        await Wait.UntilAsync(() => Node.Awake == 0);
        await Node.ExecuteAsync("DELETE FROM dtr_journal WHERE sequence_number = 2");

        Assert.Contains("row 2 is damaged or missing", Assert.Single((await Node.RebuildAsync()).Differences).Detail);
        Assert.Equal(feed, await Node.ChangesAsync());
        await Assert.ThrowsAsync<DtrException>(() => Node.Client.GetStateAsync("E1"));

        await MendAsync(discard: true);
        Assert.False((await Node.Client.GetStateAsync("E1", Day(exitDay + 9000))).Active);
        await AssertWholeAsync();
    }

    [Fact]
    public async Task A_version_that_is_announced_twice_sets_its_subject_aside_and_the_mend_delivers_it()
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Hire().Revised().With("department", "Legal"));
        var feed = await Node.ChangesAsync();
        await Wait.UntilAsync(() => Node.Awake == 0);
        await Node.ExecuteAsync("DELETE FROM dtr_journal WHERE sequence_number = 2");

        await Node.SendAsync(Exit(Day(1)));

        await ProblemAsync();
        Assert.Equal(feed, await Node.ChangesAsync());
        await MendAsync();
        await Wait.UntilAsync(() => Delivered().Contains("3 subject.deactivated"));
        await AssertWholeAsync();
    }

    [Fact]
    public async Task A_missing_row_counts_as_damage()
    {
        await Node.SendAsync(Hire());
        await Node.SendAsync(Exit(FarAhead));
        await Node.ChangesAsync();
        await Node.ExecuteAsync("DELETE FROM dtr_journal WHERE sequence_number = 1");
        await Wait.UntilAsync(() => Node.Awake == 0);

        Assert.Equal(1, (await Node.SendAsync(Hire())).Rejected);
        Assert.Contains("row 1 is damaged or missing", Assert.Single((await Node.VerifyAsync()).Differences).Detail);
    }

    [Fact]
    public async Task A_change_that_never_reached_the_feed_does_not_hold_up_a_webhook()
    {
        _webhook.Handle = (_, _) => Task.FromResult(new Reply(500));
        var subject = new Subject("E1");
        var entries = new List<Entry>();
        foreach (var record in new[] { Hire(), Hire().Revised().With("department", "Legal"), Exit(Day(1)) })
        {
            entries.Add(subject.Decide(new Submission(entries.Count + 1, "hr", [record]), InSeconds(0)).Entry);
            subject.Apply(entries[^1]);
        }

        await WriteRowAsync(entries[0], row: 1, entries[0].ToWire().ToByteArray());
        await WriteRowAsync(entries[1], row: 2, [1, 2, 3]);
        await WriteRowAsync(entries[2], row: 3, entries[2].ToWire().ToByteArray());
        await Wait.UntilAsync(async () => await Node.NumberAsync("SELECT wanted FROM dtr_outbox") == 3);
        _webhook.Handle = FaultyProxy.Faithful;

        await Wait.UntilAsync(() => Delivered().Contains("3 subject.deactivated"));
    }

    private protected abstract Task<DtrNodeOptions> StorageAsync();

    /// <summary>Damages a row that has been projected and that no actor remembers. Returns what it held.</summary>
    private protected async Task<byte[]> CutShortAsync(string subject, int row)
    {
        await Node.ChangesAsync();
        await Wait.UntilAsync(() => Node.Awake == 0);
        var rows = await Node.Node.Database.ReadAsync(session => JournalTable.RowsAsync(session, [subject]), default);
        var message = rows[row - 1].Message;
        await SetMessageAsync(subject, row, message[..30]);
        return message;
    }

    private static Task<int> SetMessageAsync(Session session, string subject, int row, byte[] message)
    {
        const string Sql = "UPDATE dtr_journal SET message = $3 WHERE persistence_id = $1 AND sequence_number = $2";
        return session.ExecuteAsync(Sql, subject, row, message);
    }

    private Task<int> SetMessageAsync(string subject, int row, byte[] message) =>
        Node.Node.Database.WriteAsync(
            WriteLock.None,
            session => SetMessageAsync(session, subject, row, message),
            default
        );

    // In one transaction, so that the projector never sees the row whole.
    private Task WriteRowAsync(Entry entry, int row, byte[] becomes) =>
        Node.Node.Database.WriteAsync(
            WriteLock.None,
            async session =>
            {
                const string Sql = """
                    INSERT INTO dtr_journal (deleted, persistence_id, sequence_number, created, message)
                    VALUES (false, $1, $2, 0, $3)
                    """;
                await session.ExecuteAsync(Sql, entry.Subject, row, entry.ToWire().ToByteArray());
                await SetMessageAsync(session, entry.Subject, row, becomes);
            },
            default
        );

    private Task<MendResult> MendAsync(bool discard = false) => Node.Client.MendAsync("E1", discard, default);

    private async Task<HealthProblem> ProblemAsync()
    {
        HealthProblem found = null;
        await Wait.UntilAsync(async () =>
        {
            var status = await Node.Client.GetStatusAsync(default);
            found = status.Problems.FirstOrDefault(problem => problem.Kind == ProblemKind.SubjectSetAside);
            return found is not null;
        });
        return found;
    }

    private async Task AssertWholeAsync()
    {
        Assert.Empty((await Node.VerifyAsync()).Differences);
        Assert.Equal(0, await Node.NumberAsync("SELECT count(*) FROM dtr_damage WHERE mended = 0"));
    }

    private IEnumerable<string> Delivered() =>
        from request in _webhook.Requests
        let body = JsonNode.Parse(request.Body)
        select $"{body["data"]["version"]} {body["type"]}";

    /// <summary>Returns the rejections.</summary>
    private async Task<List<string>> ImportAsync(params string[] rows)
    {
        var path = Scratch.Write("hr.conf", "source = hr\ntime-zone = UTC\nend-date = last-day\n");
        var mapping = MappingReader.Read(path, new MappingOverrides(), TimeProvider.System);
        var rejections = new List<string>();
        var findings = new Findings(note: _ => { }, warn: _ => { }, rejections.Add);
        var options = new ImportOptions(Submitter: "hr");
        var store = new RemoteImportStore(Node.Client);
        var importer = new Importer(store, TimeProvider.System, mapping, options, findings, new NoImportProgress());

        var export = string.Join('\n', rows.Prepend("ID,Start,End"));
        using var file = new InputFile("hr.csv", new MemoryStream(Encoding.UTF8.GetBytes(export)));
        await importer.RunAsync(file, default);
        return rejections;
    }
}
