using Dtr.Core.Imports;
using Dtr.Storage.Databases;

namespace Dtr.Storage.Imports;

/// <summary>Each run's rejected rows, warnings and plan.</summary>
internal static class RunLineTable
{
    public static async Task ReplaceAsync(Session session, long run, IReadOnlyCollection<RunLine> lines)
    {
        await session.ExecuteAsync("DELETE FROM dtr_import_lines WHERE run = $1", run);
        await session.ExecuteEachAsync(
            "INSERT INTO dtr_import_lines (run, position, kind, subject, message) {rows}",
            lines.Column(_ => run),
            Enumerable.Range(0, lines.Count).ToArray(),
            lines.Column(line => (int)line.Kind),
            lines.Column(line => line.Subject ?? ""),
            lines.Column(line => line.Message)
        );
    }

    public static Task<List<RunLine>> OfAsync(Session session, long run) =>
        session.QueryAsync(
            "SELECT kind, nullif(subject, ''), message FROM dtr_import_lines WHERE run = $1 ORDER BY position",
            row => new RunLine((RunLineKind)row.GetInt32(0), row.OptionalText(1), row.GetString(2)),
            run
        );
}
