using Dtr.Storage.Databases;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>Questions to the subject list. A search walks it in order and stops when its page is full.</summary>
internal static class PeopleSearch
{
    private const string HasAccess = "(status = 1 AND held = 0)";

    /// <summary>Words and attributes match in any letter case.</summary>
    public static Task<List<string>> FindAsync(Session session, Wire.PeopleQuery query, int limit)
    {
        var (conditions, arguments) = (new List<string> { "subject > $1" }, new List<object> { query.After, limit });
        conditions.AddRange(
            new[]
            {
                query.HasStatus ? $"status = {Parameter(query.Status)}" : null,
                query.HasHeld ? $"held = {Parameter(query.Held ? 1 : 0)}" : null,
                query.HasActive ? $"{(query.Active ? "" : "NOT ")}{HasAccess}" : null,
            }.OfType<string>()
        );
        conditions.AddRange(
            query.Attributes.Select(attribute =>
                Holds("search", $"\n{attribute.Name}={attribute.Value}\n".ToLowerInvariant())
            )
        );

        // Both databases lower only ASCII, so an id is also tried as it was typed.
        conditions.AddRange(
            query
                .Words.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word =>
                    $"({Holds("search", word.ToLowerInvariant())} OR {Holds(System.Text.Ascii.IsValid(word) ? "lower(subject)" : "subject", System.Text.Ascii.IsValid(word) ? word.ToLowerInvariant() : word)})"
                )
        );
        return session.QueryAsync(
            $"SELECT subject FROM dtr_subjects WHERE {string.Join(" AND ", conditions)} ORDER BY subject LIMIT $2",
            row => row.GetString(0),
            [.. arguments]
        );

        string Holds(string column, string text) =>
            $"{column} LIKE {Parameter($"%{text.Replace("!", "!!", StringComparison.Ordinal).Replace("%", "!%", StringComparison.Ordinal).Replace("_", "!_", StringComparison.Ordinal)}%")} ESCAPE '!'";

        string Parameter(object value)
        {
            arguments.Add(value);
            return $"${arguments.Count}";
        }
    }

    public static async Task<Wire.Census> CountAsync(Session session) =>
        (
            await session.QueryAsync(
                $"""
                SELECT count(*) FILTER (WHERE {HasAccess}), count(*) FILTER (WHERE held = 1),
                  count(*) FILTER (WHERE status = 2), count(*) FILTER (WHERE status = 3), count(*) FILTER (WHERE status = 0)
                FROM dtr_subjects
                """,
                row => new Wire.Census
                {
                    Active = row.GetInt64(0),
                    Held = row.GetInt64(1),
                    Suspended = row.GetInt64(2),
                    Terminated = row.GetInt64(3),
                    NotStarted = row.GetInt64(4),
                }
            )
        )[0];
}
