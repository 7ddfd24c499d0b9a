using System.Globalization;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Schema;

/// <summary>Single values that belong to the whole database.</summary>
internal static class MetaTable
{
    public static Task CreateAsync(Session session) =>
        session.ExecuteAsync("CREATE TABLE dtr_meta (name text PRIMARY KEY, value text NOT NULL)");

    public static Task<string?> GetAsync(Session session, string name) =>
        session.TextAsync("SELECT value FROM dtr_meta WHERE name = $1", name);

    /// <summary>0 if there is no such value.</summary>
    public static async Task<long> NumberAsync(Session session, string name)
    {
        var text = await GetAsync(session, name);
        return text is null ? 0 : long.Parse(text, CultureInfo.InvariantCulture);
    }

    public static Task SetAsync(Session session, string name, long value) =>
        SetAsync(session, name, value.ToString(CultureInfo.InvariantCulture));

    public static Task SetAsync(Session session, string name, string value)
    {
        const string sql = """
            INSERT INTO dtr_meta VALUES ($1, $2)
            ON CONFLICT (name) DO UPDATE SET value = excluded.value
            """;
        return session.ExecuteAsync(sql, name, value);
    }
}
