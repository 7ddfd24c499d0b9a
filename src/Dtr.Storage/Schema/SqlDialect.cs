namespace Dtr.Storage.Schema;

/// <summary>How one database system spells what the shared schema scripts leave open.</summary>
/// <param name="Name">As in the names of its own scripts.</param>
/// <param name="Id">Text that sorts by code point.</param>
/// <param name="Clustered">Keeps a table's rows in the order of its key, where that can be asked for.</param>
/// <param name="CountTablesNamed">A query that gives 1 if the table <c>$1</c> exists, and otherwise 0.</param>
internal sealed record SqlDialect(
    string Name,
    string Id,
    string Bytes,
    string Int64,
    string Clustered,
    string CountTablesNamed
)
{
    public static readonly SqlDialect Sqlite = new(
        Name: "sqlite",
        Id: "text",
        Bytes: "blob",
        Int64: "integer",
        Clustered: "WITHOUT ROWID",
        CountTablesNamed: "SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name = $1"
    );

    public static readonly SqlDialect Postgres = new(
        Name: "postgres",
        Id: "text COLLATE \"C\"",
        Bytes: "bytea",
        Int64: "bigint",
        Clustered: "",
        CountTablesNamed: "SELECT count(*) FROM pg_class WHERE relname = $1 AND pg_table_is_visible(oid)"
    );

    public string Fill(string script) =>
        script
            .Replace("{id}", Id, StringComparison.Ordinal)
            .Replace("{bytes}", Bytes, StringComparison.Ordinal)
            .Replace("{int64}", Int64, StringComparison.Ordinal)
            .Replace("{clustered}", Clustered, StringComparison.Ordinal);
}
