using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Tests.Support;

namespace Dtr.Tests.Operations.Postgres;

[Trait("Needs", "Processes")]
public sealed class PgBouncerTests(OwnServer own) : IClassFixture<OwnServer>
{
    private const string SettingsQuery = """
        SELECT string_agg(name || '=' || current_setting(name), ' ' ORDER BY name) FROM pg_settings
        WHERE source = 'session' AND name NOT IN ('application_name', 'client_encoding')
        """;

    private const string Settings =
        "enable_hashjoin=off enable_mergejoin=off enable_seqscan=off idle_in_transaction_session_timeout=6s jit=off "
        + "lock_timeout=10s statement_timeout=16s tcp_user_timeout=6000";

    [Fact]
    public async Task A_node_works_through_PgBouncer_in_session_mode()
    {
        await using var pooler = await PgBouncer.StartAsync(await own.NewDatabaseAsync());
        await using var node = await HostedNode.StartAsync(new() { Database = pooler.Url });

        var hires = Enumerable.Range(0, 500).Select(number => Hire($"E{number}"));
        var receipt = await node.SendAsync([.. hires]);
        await node.SendAsync(Exit(InSeconds(1)));

        Assert.Equal(500, receipt.Applied);
        var change = await node.ChangeAsync("E1", 2);
        Assert.Equal(ChangeType.Deactivated, change.Type);
        var audit = await node.VerifyAsync();
        Assert.Equal(500, audit.Subjects);
        Assert.Empty(audit.Differences);
    }

    [Fact]
    public async Task The_session_settings_are_in_force_through_PgBouncer_also_in_a_session_that_it_reuses()
    {
        await using var pooler = await PgBouncer.StartAsync(await own.NewDatabaseAsync(), "default_pool_size = 1");
        await using var database = await PostgresDatabase.OpenAsync(pooler.Url, default);
        var backend = await TextAsync(database, "SELECT pg_backend_pid()::text");
        Assert.Equal(Settings, await TextAsync(database, SettingsQuery));

        database.DropPooledConnections();

        Assert.Equal(Settings, await TextAsync(database.Reserved, SettingsQuery));
        Assert.Equal(backend, await TextAsync(database.Reserved, "SELECT pg_backend_pid()::text"));
    }

    [Fact]
    public async Task A_setting_in_the_URL_s_options_wins_over_the_node_s_own()
    {
        var empty = await own.NewDatabaseAsync();
        await using var database = await PostgresDatabase.OpenAsync(
            $"{empty.Url}?options=-c%20lock_timeout=3s",
            default
        );
        Assert.Equal("3s", await TextAsync(database, "SHOW lock_timeout"));
        Assert.Equal("off", await TextAsync(database, "SHOW enable_seqscan"));
    }

    private static Task<string> TextAsync(Database database, string sql) =>
        database.ReadAsync(session => session.TextAsync(sql), default);
}
