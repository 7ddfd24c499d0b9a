using Dtr.Core.Formats;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Schema;

/// <summary>What a PostgreSQL role needs to run a node on tables that another role owns.</summary>
internal static class Privileges
{
    // A node only ever adds to these, so its role cannot rewrite the history or the evidence.
    private static readonly string[] AppendOnly = ["dtr_journal", "dtr_deliveries"];

    private static readonly string[] Changeable =
    [
        "dtr_accounts",
        "dtr_brake",
        "dtr_changes",
        "dtr_damage",
        "dtr_disowned",
        "dtr_drift",
        "dtr_import_lines",
        "dtr_imports",
        "dtr_members",
        "dtr_meta",
        "dtr_outbox",
        "dtr_pending",
        "dtr_schedule",
        "dtr_source_files",
        "dtr_source_watches",
        "dtr_sources",
        "dtr_standings",
        "dtr_subjects",
        "dtr_targets",
    ];

    /// <summary>The tables that this session's role may not use as a node does.</summary>
    public static Task<List<string>> ClosedTablesAsync(Session session)
    {
        const string sql = """
            SELECT name FROM ({rows}) AS tables (name, changeable)
            WHERE NOT (has_table_privilege(name, 'SELECT') AND has_table_privilege(name, 'INSERT'))
               OR changeable AND NOT (has_table_privilege(name, 'UPDATE') AND has_table_privilege(name, 'DELETE'))
            ORDER BY name
            """;
        string[] tables = [.. AppendOnly, .. Changeable];
        return session.QueryEachAsync(sql, row => row.GetString(0), tables, tables.Column(Changeable.Contains));
    }

    /// <summary>
    /// The schema whose tables this session's role was granted, if it finds no tables by name. It would otherwise take
    /// the database for empty.
    /// </summary>
    public static Task<string?> HiddenSchemaAsync(Session session)
    {
        const string sql = """
            SELECT relnamespace::regnamespace::text FROM pg_class
            WHERE relname = 'dtr_meta' AND to_regclass('dtr_meta') IS NULL AND NOT pg_has_role(relowner, 'USAGE')
              AND has_schema_privilege(relnamespace, 'USAGE') AND has_table_privilege(oid, 'INSERT')
            """;
        return session.TextAsync(sql);
    }

    public static async Task GrantAsync(PostgresDatabase database, string role, CancellationToken cancellation)
    {
        try
        {
            await database.WriteAsync(WriteLock.Schema, session => GrantAsync(session, role), cancellation);
        }
        catch (Exception fault) when (DatabaseFaults.IsFromDatabase(fault))
        {
            throw new DtrException($"--grant: nothing was granted: {DatabaseFaults.CauseOf(fault)}.", fault);
        }
    }

    private static async Task GrantAsync(Session session, string role)
    {
        const string quoteRole = "SELECT quote_ident(rolname) FROM pg_roles WHERE rolname = $1";
        var quoted = await session.TextAsync(quoteRole, role)
            ?? throw new DtrException($"--grant: there is no role {Text.Quote(role)}. Make it with CREATE ROLE first.");

        // PostgreSQL only warns of a grant that its giver may not make.
        const string ownsTables = """
            SELECT count(*) FROM pg_class WHERE oid = 'dtr_journal'::regclass
              AND pg_has_role(relowner, 'USAGE')
            """;
        if (await session.NumberAsync(ownsTables) == 0)
        {
            throw new DtrException("--grant: only the tables' owner can grant. Give --database the owner's URL.");
        }

        var schema = await session.TextAsync(
            "SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = 'dtr_journal'::regclass"
        );
        var name = await session.TextAsync("SELECT quote_ident(current_database())");
        await session.ExecuteAsync($"GRANT CONNECT ON DATABASE {name} TO {quoted}");
        await session.ExecuteAsync($"GRANT USAGE ON SCHEMA {schema} TO {quoted}");
        await session.ExecuteAsync($"GRANT SELECT, INSERT ON {string.Join(", ", AppendOnly)} TO {quoted}");
        await session.ExecuteAsync(
            $"GRANT SELECT, INSERT, UPDATE, DELETE ON {string.Join(", ", Changeable)} TO {quoted}"
        );
        await RequireAccessAsync(session, role);
    }

    // The tables' owner need not own the database or the schema, and then those two grants did nothing.
    private static async Task RequireAccessAsync(Session session, string role)
    {
        const string sql = """
            SELECT 'CONNECT ON DATABASE ' || quote_ident(current_database())
            WHERE NOT has_database_privilege($1, current_database(), 'CONNECT')
            UNION ALL
            SELECT 'USAGE ON SCHEMA ' || relnamespace::regnamespace::text FROM pg_class
            WHERE oid = 'dtr_journal'::regclass AND NOT has_schema_privilege($1, relnamespace, 'USAGE')
            """;
        var lacking = await session.QueryAsync(sql, row => row.GetString(0), role);
        if (lacking.Count > 0)
        {
            throw new DtrException(
                $"--grant: nothing was granted, since this role may not grant {string.Join(" or ", lacking)}. "
                    + $"Have its owner grant that to {Text.Quote(role)}, and run this again."
            );
        }
    }
}
