using Dtr.Actors;
using Dtr.Client.Operations;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Storage.Schema;
using Dtr.Tests.Support;
using Npgsql;

namespace Dtr.Tests.Operations.Postgres;

/// <summary>As on a managed server, the owner is no superuser, and nothing is open to every role.</summary>
[Trait("Needs", "Processes")]
public sealed class RoleTests(OwnServer own) : IClassFixture<OwnServer>, IAsyncLifetime
{
    private const string WayOut = "As the database's owner, run dtr migrate --grant ROLE";

    private readonly string _role = $"node_{Guid.NewGuid():N}";
    private TestDatabase _asOwner;
    private TestDatabase _asNode;

    public async Task InitializeAsync()
    {
        var owner = $"owner_{Guid.NewGuid():N}";
        var database = await own.NewDatabaseAsync();
        await database.ExecuteAsync(
            $"""
            CREATE ROLE {owner} LOGIN;
            CREATE ROLE {_role} LOGIN;
            ALTER DATABASE {database.Name} OWNER TO {owner};
            ALTER SCHEMA public OWNER TO {owner};
            REVOKE ALL ON DATABASE {database.Name} FROM PUBLIC;
            REVOKE ALL ON SCHEMA public FROM PUBLIC;
            """
        );
        _asOwner = database.As(owner);
        _asNode = database.As(_role);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    [Fact]
    public async Task After_the_owner_has_migrated_a_role_with_only_data_privileges_does_the_whole_job()
    {
        var migrate = await Shell.DtrAsync("migrate", "--database", _asOwner.Url, "--grant", _role);
        Assert.Contains("Made the tables", migrate.Succeeded().Out);
        using var scratch = new Scratch();
        using var scim = await ScimServer.StartAsync();
        var token = scratch.Write("token", ScimServer.Token);
        var config = $$"""dtr.targets.directory { type = scim, url = "{{scim.Url}}", token-file = "{{token}}" }""";
        var options = new DtrNodeOptions { Database = _asNode.Url, ConfigFile = scratch.Write("dtr.conf", config) };
        var earlierLog = own.Server.Log;

        await using (var node = await HostedNode.StartAsync(options))
        {
            var roster = scratch.Write("hr.csv", "ID,Start\nleaver,2025-01-01\nheld,2025-01-01\ncut,2025-01-01\n");
            var import = await node.DtrAsync("import", roster, "--time-zone", "UTC");
            import.Succeeded();
            await AccountBecomesAsync(scim, "leaver", active: true);
            await AccountBecomesAsync(scim, "held", active: true);

            await node.SendAsync(Exit(InSeconds(1), "leaver") with { Engagement = "*" });
            await node.Client.HoldAsync("held", "a test");
            await AccountBecomesAsync(scim, "leaver", active: false);
            await AccountBecomesAsync(scim, "held", active: false);
            var sync = await node.DtrAsync("targets", "sync", "directory");
            sync.Succeeded();

            await AssertRebuildsAsync(node);
            await AssertMendsAsync(node, "cut");
        }

        Assert.DoesNotMatch("permission denied|must be owner", own.Server.Log[earlierLog.Length..]);
        Assert.Equal(0L, await _asOwner.ExecuteAsync("SELECT count(*) FROM dtr_members"));
    }

    [Fact]
    public async Task A_grant_that_the_server_only_warns_about_is_not_called_done()
    {
        var superuser = _asOwner.As("dtr");
        await superuser.ExecuteAsync(
            $"ALTER SCHEMA public OWNER TO dtr; GRANT ALL ON SCHEMA public TO {await _asOwner.ExecuteAsync("SELECT current_user")}"
        );

        var refusal = await Assert.ThrowsAsync<DtrException>(() => GrantAsync(_asOwner, _role));

        Assert.Contains("may not grant USAGE ON SCHEMA public", refusal.Message);
    }

    [Fact]
    public async Task The_grant_covers_every_table_of_the_schema()
    {
        await GrantAsync(_asOwner, _role);
        const string ClosedTables = """
            SELECT coalesce(string_agg(relname, ' '), '') FROM pg_class
            WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p', 'v', 'm')
              AND NOT has_table_privilege(oid, 'SELECT')
            """;
        Assert.Equal("", await _asNode.ExecuteAsync(ClosedTables));
    }

    [Theory]
    [InlineData("UPDATE dtr_journal SET message = ''")]
    [InlineData("DELETE FROM dtr_journal")]
    [InlineData("DELETE FROM dtr_deliveries")]
    [InlineData("TRUNCATE dtr_subjects")]
    [InlineData("CREATE TABLE other ()")]
    public async Task The_role_can_change_neither_the_history_nor_the_schema(string sql)
    {
        await GrantAsync(_asOwner, _role);
        var refusal = await Assert.ThrowsAsync<PostgresException>(() => _asNode.ExecuteAsync(sql));
        Assert.Matches("^permission denied for (table|schema)", refusal.MessageText);
    }

    [Fact]
    public async Task Before_the_migration_a_node_says_to_run_it_whatever_its_role_may_do()
    {
        Assert.Contains(WayOut, await RefusalOfNodeAsync());

        await _asOwner.ExecuteAsync($"GRANT CONNECT ON DATABASE {_asOwner.Name} TO {_role}");
        Assert.Contains(WayOut, await RefusalOfNodeAsync());

        await _asOwner.ExecuteAsync($"GRANT USAGE ON SCHEMA public TO {_role}");
        Assert.Contains(WayOut, await RefusalOfNodeAsync());
    }

    [Fact]
    public async Task On_a_database_of_format_1_a_node_says_to_migrate_and_starts_after_that()
    {
        var dump = await File.ReadAllTextAsync(Path.Combine(Shell.Root, "tests/golden/1/postgres.sql"));
        await _asOwner.ExecuteAsync(dump);
        await _asOwner.ExecuteAsync(
            $"""
            GRANT CONNECT ON DATABASE {_asOwner.Name} TO {_role};
            GRANT USAGE ON SCHEMA public TO {_role};
            GRANT ALL ON ALL TABLES IN SCHEMA public TO {_role};
            """
        );
        Assert.Contains(WayOut, await RefusalOfNodeAsync());

        var migrate = await Shell.DtrAsync("migrate", "--database", _asOwner.Url);
        Assert.Contains($"from format 1 to format {Migrations.Format}", migrate.Succeeded().Out);
        Assert.Contains("dtr_damage", await RefusalOfNodeAsync());

        await GrantAsync(_asOwner, _role);
        await using var database = await PostgresDatabase.OpenAsync(_asNode.Url, default);
        Assert.Equal(Migrations.Format, database.FormatFound);
    }

    [Theory]
    [InlineData("INSERT", "dtr_journal")]
    [InlineData("SELECT", "dtr_meta")]
    [InlineData("UPDATE", "dtr_outbox")]
    [InlineData("DELETE", "dtr_pending")]
    public async Task A_node_that_lacks_one_privilege_does_not_start_and_names_the_table(string privilege, string table)
    {
        await GrantAsync(_asOwner, _role);
        await _asOwner.ExecuteAsync($"REVOKE {privilege} ON {table} FROM {_role}");

        var refusal = await RefusalOfNodeAsync();

        Assert.Contains(table, refusal);
        Assert.Contains(WayOut, refusal);
    }

    [Fact]
    public async Task A_role_that_does_not_find_the_owner_s_schema_is_told_so_and_makes_no_tables_of_its_own()
    {
        await _asOwner.ExecuteAsync("CREATE SCHEMA AUTHORIZATION CURRENT_USER");
        await _asOwner.ExecuteAsync($"GRANT ALL ON SCHEMA public TO {_role}");
        await GrantAsync(_asOwner, _role);

        var refusal = await RefusalOfNodeAsync();

        Assert.Contains("search_path", refusal);
    }

    [Fact]
    public async Task A_role_whose_name_needs_quoting_is_granted_to()
    {
        await own.Server.ExecuteAsync(""""CREATE ROLE "Dtr ""node""; $1@eu" LOGIN"""");
        const string Role = "Dtr \"node\"; $1@eu";

        await GrantAsync(_asOwner, Role);

        await using var database = await PostgresDatabase.OpenAsync(_asOwner.As(Role).Url, default);
        Assert.Equal(Role, await database.ReadAsync(session => session.TextAsync("SELECT current_user"), default));
    }

    [Theory]
    [InlineData("nobody")]
    [InlineData("public")]
    public async Task Granting_to_an_unknown_role_is_refused(string role)
    {
        var refusal = await Assert.ThrowsAsync<DtrException>(() => GrantAsync(_asOwner, role));
        Assert.Contains($"there is no role \"{role}\"", refusal.Message);
    }

    [Fact]
    public async Task Only_the_owner_can_grant()
    {
        await GrantAsync(_asOwner, _role);
        var migrate = await Shell.DtrAsync("migrate", "--database", _asNode.Url, "--grant", _role);
        Assert.Equal(2, migrate.Exit);
        Assert.Contains("only the tables' owner can grant", migrate.Error);
    }

    /// <summary>What <c>dtr migrate --grant</c> does.</summary>
    private static async Task GrantAsync(TestDatabase giver, string role)
    {
        await using var database = await PostgresDatabase.OpenAsync(giver.Url, default);
        await Privileges.GrantAsync(database, role, default);
    }

    private static Task AccountBecomesAsync(ScimServer scim, string subject, bool active) =>
        Wait.UntilAsync(async () =>
        {
            var user = await scim.UserAsync(subject);
            return (bool?)user?["active"] == active;
        });

    private async Task AssertRebuildsAsync(HostedNode node)
    {
        await _asOwner.ExecuteAsync("DELETE FROM dtr_subjects WHERE subject = 'leaver'");
        var damaged = await node.VerifyAsync();
        Assert.NotEmpty(damaged.Differences);

        await node.RebuildAsync();
        var rebuilt = await node.VerifyAsync();
        Assert.Empty(rebuilt.Differences);
    }

    private async Task AssertMendsAsync(HostedNode node, string subject)
    {
        await _asOwner.ExecuteAsync($"UPDATE dtr_journal SET message = '\\xff' WHERE persistence_id = '{subject}'");
        var damaged = await node.VerifyAsync();
        Assert.Contains(damaged.Differences, difference => difference.Subject == subject);

        var mended = await node.Client.MendAsync(subject, discard: true, default);
        Assert.Single(mended.Mend.Discarded);
        var receipt = await node.SendAsync(Hire(subject));
        Assert.Equal(1, receipt.Applied);
    }

    private async Task<string> RefusalOfNodeAsync()
    {
        var options = new DtrNodeOptions { Database = _asNode.Url, Listen = "127.0.0.1:0" };
        var refusal = await Assert.ThrowsAsync<DtrException>(() => DtrNode.OpenAsync(options));
        return refusal.Message;
    }
}
