using System.Text.RegularExpressions;
using Dtr.Actors;
using Dtr.Client.Operations;
using Dtr.Core.Operations;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;
using Npgsql;

namespace Dtr.Tests.Health;

/// <summary>What a real node says when something is half broken.</summary>
[Trait("Needs", "Processes")]
public sealed class NodeHealthTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly HttpClient _http = new();

    public void Dispose()
    {
        _http.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_journal_that_takes_no_writes_keeps_the_node_not_ready_and_is_logged_once()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var node = await NodeProcess.StartAsync("--database", database.Url);
        await using var client = node.Connect();

        // As in a full tablespace, one small row still finds room.
        await database.ExecuteAsync(
            """
            CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
              IF (SELECT count(*) FROM added) > 1 THEN RAISE 'no space left' USING ERRCODE = 'disk_full'; END IF;
              RETURN NULL;
            END $$;
            CREATE TRIGGER no_room AFTER INSERT ON dtr_journal REFERENCING NEW TABLE AS added
            FOR EACH STATEMENT EXECUTE FUNCTION no_room()
            """
        );
        var sending = client.SubmitAsync(Enumerable.Range(0, 200).Select(number => Hire($"E{number}")));
        await Wait.UntilAsync(() =>
            node.Log.Contains("Not ready: the journal cannot be written (53100: no space left)")
        );

        // Each of these checks commits a small update, which must not count as the journal working.
        var probes = new HashSet<object>();
        await Wait.UntilAsync(async () =>
        {
            Assert.False((await _http.GetAsync($"{node.Http}/health/ready")).IsSuccessStatusCode);
            probes.Add(await database.ExecuteAsync("SELECT value FROM dtr_meta WHERE name = 'write-probe'"));
            return probes.Count > 4;
        });
        Assert.False(sending.IsCompleted);

        await database.ExecuteAsync("DROP TRIGGER no_room ON dtr_journal");
        Assert.Equal(200, (await sending).Applied);
        await Wait.UntilAsync(() => node.Log.Contains("Ready again"));
        Assert.Contains("\"@m\":\"Not ready: ", node.Log);
        Assert.Single(node.Log.Split('\n'), line => line.Contains("Not ready"));
        Assert.Equal(200L, await database.ExecuteAsync("SELECT count(*) FROM dtr_journal"));
    }

    [Theory]
    [InlineData("BEGIN; LOCK TABLE dtr_subjects", "no answer came in time")]
    [InlineData("ALTER TABLE dtr_sources RENAME TO elsewhere", "dtr_sources")]
    public async Task Figures_that_cannot_be_read_are_a_problem_but_no_outage(string sql, string cause)
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        await using var node = await HostedNode.StartAsync(new() { Database = database.Url });
        await using var stranger = await database.ConnectAsync();
        await using var command = new NpgsqlCommand(sql, stranger);
        await command.ExecuteNonQueryAsync();

        var status = await node.Client.GetStatusAsync(default);

        Assert.True(status.Ready);
        Assert.Contains(
            cause,
            status.Problems.Single(problem => problem.Kind == ProblemKind.FiguresUnreadable).Message
        );
        Assert.Equal(1, (await node.SendAsync(Hire())).Applied);
    }

    [Fact]
    public async Task A_certificate_that_runs_out_soon_is_in_the_log_the_status_and_a_metric()
    {
        (await Shell.DtrAsync("certs", _scratch["certs"], "--days", "29")).Succeeded();
        await using var node = await NodeProcess.StartAsync(
            "--data",
            _scratch["data"],
            "--certs",
            _scratch["certs/node"]
        );

        var status = await node.DtrAsync("status", "--certs", _scratch["certs/client"]);
        var check = await node.DtrAsync("status", "--check", "--certs", _scratch["certs/client"]);
        var metrics = await _http.GetStringAsync($"{node.Http}/metrics");

        Assert.Contains("Renew the node's certificate", status.Succeeded().Out);
        Assert.Equal(1, check.Exit);
        Assert.Matches("""dtr_problems\{.*kind="certificate-expiring".*\} 1\b""", metrics);
        var expiry = Regex.Match(
            metrics,
            """dtr_certificate_expiry_timestamp_seconds\{.*certificate="node".*\} (\d+)"""
        );
        Assert.InRange(DateTimeOffset.FromUnixTimeSeconds(long.Parse(expiry.Groups[1].Value)), InDays(28), InDays(29));
        await Wait.UntilAsync(() => node.Log.Contains("Renew the node's certificate"));

        static DateTimeOffset InDays(int days) => DateTimeOffset.UtcNow.AddDays(days);
    }

    [Fact]
    public async Task A_dead_member_s_row_dated_in_the_future_does_not_block_the_start()
    {
        await using var database = await PostgresServer.NewDatabaseAsync();
        (await Shell.DtrAsync("migrate", "--database", database.Url)).Succeeded();
        await database.ExecuteAsync(
            "INSERT INTO dtr_members VALUES ('dead', '127.0.0.1:1', now() - interval '1 day', now() + interval '1 hour')"
        );

        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var options = new DtrNodeOptions { Database = database.Url, Listen = "127.0.0.1:0" };
        await using var node = await DtrNode.OpenAsync(options, timeout.Token);

        // Left there, it would pass for the eldest node of a rival cluster when its hour came.
        Assert.Equal(0L, await database.ExecuteAsync("SELECT count(*) FROM dtr_members WHERE incarnation = 'dead'"));
    }
}
