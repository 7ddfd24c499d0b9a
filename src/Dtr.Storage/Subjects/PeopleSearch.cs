using System.Data.Common;
using System.Text;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Subjects;

/// <summary>Questions to the subject list. A search walks it in order and stops when its page is full.</summary>
internal sealed class PeopleSearch
{
    private static readonly string HasAccess = $"(status = {(int)Status.Active} AND held = 0)";

    private readonly List<string> _conditions = [];
    private readonly List<object> _arguments = [];

    /// <summary>Words and attributes match in any letter case.</summary>
    public static Task<List<string>> FindAsync(Session session, PeopleQuery query, int limit)
    {
        var search = new PeopleSearch();
        search.AddConditions(query);
        var sql = $"""
            SELECT subject FROM dtr_subjects
            WHERE {string.Join(" AND ", search._conditions)}
            ORDER BY subject LIMIT {search.Parameter(limit)}
            """;
        return session.QueryAsync(sql, row => row.GetString(0), [.. search._arguments]);
    }

    public static async Task<PeopleCounts> CountAsync(Session session)
    {
        var sql = $"""
            SELECT count(*) FILTER (WHERE {HasAccess}),
                   count(*) FILTER (WHERE held = 1),
                   count(*) FILTER (WHERE status = {(int)Status.Suspended}),
                   count(*) FILTER (WHERE status = {(int)Status.Terminated}),
                   count(*) FILTER (WHERE status = {(int)Status.None})
            FROM dtr_subjects
            """;
        var rows = await session.QueryAsync(sql, ReadCounts);
        return rows[0];
    }

    private static PeopleCounts ReadCounts(DbDataReader row) =>
        new(
            Active: row.GetInt64(0),
            Held: row.GetInt64(1),
            Suspended: row.GetInt64(2),
            Terminated: row.GetInt64(3),
            NotStarted: row.GetInt64(4)
        );

    private void AddConditions(PeopleQuery query)
    {
        _conditions.Add($"subject > {Parameter(query.After)}");
        if (query.Status is { } status)
        {
            _conditions.Add($"status = {Parameter((int)status)}");
        }

        if (query.Held is { } held)
        {
            _conditions.Add($"held = {Parameter(held ? 1 : 0)}");
        }

        if (query.Active is { } active)
        {
            _conditions.Add(active ? HasAccess : $"NOT {HasAccess}");
        }

        foreach (var attribute in query.Attributes)
        {
            _conditions.Add(Contains("search", $"\n{attribute.Name}={attribute.Value}\n".ToLowerInvariant()));
        }

        foreach (var word in query.Words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            _conditions.Add(Mentions(word));
        }
    }

    private string Mentions(string word)
    {
        var lowerCase = word.ToLowerInvariant();
        var inAttributes = Contains("search", lowerCase);

        // Both databases lower only ASCII, so any other id is tried as it was typed.
        var inId = Ascii.IsValid(word) ? Contains("lower(subject)", lowerCase) : Contains("subject", word);
        return $"({inAttributes} OR {inId})";
    }

    private string Contains(string column, string text)
    {
        var escaped = text.Replace("!", "!!", StringComparison.Ordinal)
            .Replace("%", "!%", StringComparison.Ordinal)
            .Replace("_", "!_", StringComparison.Ordinal);
        return $"{column} LIKE {Parameter($"%{escaped}%")} ESCAPE '!'";
    }

    /// <summary>Adds an argument, and returns its placeholder.</summary>
    private string Parameter(object value)
    {
        _arguments.Add(value);
        return $"${_arguments.Count}";
    }
}
