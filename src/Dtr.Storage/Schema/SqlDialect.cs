namespace Dtr.Storage.Schema;

/// <summary>How one database system spells what the shared schema scripts leave open.</summary>
/// <param name="Name">As in the names of its own scripts.</param>
/// <param name="Id">Text that sorts by code point.</param>
/// <param name="Clustered">Keeps a table's rows in the order of its key, where that can be asked for.</param>
internal sealed record SqlDialect(string Name, string Id, string Bytes, string Int64, string Clustered)
{
    public static readonly SqlDialect Sqlite = new("sqlite", "text", "blob", "integer", "WITHOUT ROWID");
    public static readonly SqlDialect Postgres = new("postgres", "text COLLATE \"C\"", "bytea", "bigint", "");

    public string Fill(string script) =>
        script
            .Replace("{id}", Id, StringComparison.Ordinal)
            .Replace("{bytes}", Bytes, StringComparison.Ordinal)
            .Replace("{int64}", Int64, StringComparison.Ordinal)
            .Replace("{clustered}", Clustered, StringComparison.Ordinal);
}
