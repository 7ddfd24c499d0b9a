using System.Data.Common;
using Dtr.Core.Formats;

namespace Dtr.Storage.Databases;

/// <summary>
/// One open connection. Parameters are <c>$1</c>, <c>$2</c>, and users' text only ever travels in them.
/// In the <c>Each</c> methods, <c>{rows}</c> stands for a table made of equally long arrays, one for each column.
/// </summary>
internal abstract class Session(DbConnection connection, CancellationToken cancellation)
{
    protected const string RowsMarker = "{rows}";

    public async Task<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        await using var command = Command(sql, arguments);
        return await command.ExecuteNonQueryAsync(cancellation);
    }

    public async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> map, params object?[] arguments)
    {
        var rows = new List<T>();
        await ScanAsync(
            sql,
            row =>
            {
                rows.Add(map(row));
                return true;
            },
            arguments
        );
        return rows;
    }

    /// <summary>Visits rows until <paramref name="visit"/> returns false. Returns whether it saw them all.</summary>
    public async Task<bool> ScanAsync(string sql, Func<DbDataReader, bool> visit, params object?[] arguments)
    {
        await using var command = Command(sql, arguments);
        await using var reader = await command.ExecuteReaderAsync(cancellation);
        while (await reader.ReadAsync(cancellation))
        {
            if (!visit(reader))
            {
                return false;
            }
        }

        return true;
    }

    public async Task<long?> NumberAsync(string sql, params object?[] arguments) =>
        (await QueryAsync(sql, row => row.IsDBNull(0) ? (long?)null : row.GetInt64(0), arguments)).FirstOrDefault();

    public async Task<string?> TextAsync(string sql, params object?[] arguments) =>
        (await QueryAsync(sql, row => row.IsDBNull(0) ? null : row.GetString(0), arguments)).FirstOrDefault();

    public Task ExecuteEachAsync(string sql, params Array[] columns) => QueryEachAsync(sql, _ => 0, columns);

    public abstract Task<List<T>> QueryEachAsync<T>(string sql, Func<DbDataReader, T> map, params Array[] columns);

    protected abstract DbParameter Parameter(int position, object value);

    protected DbCommand Command(string sql, object?[] arguments)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (var i = 0; i < arguments.Length; i++)
        {
            command.Parameters.Add(Parameter(i + 1, arguments[i] ?? DBNull.Value));
        }

        return command;
    }

    protected static string Placeholders(int count) =>
        string.Join(", ", Enumerable.Range(1, count).Select(position => $"${position}"));
}

internal static class Columns
{
    public static TValue[] Column<TRow, TValue>(this IReadOnlyCollection<TRow> rows, Func<TRow, TValue> value) =>
        [.. rows.Select(value)];

    public static byte[] Bytes(this DbDataReader row, int ordinal) => (byte[])row.GetValue(ordinal);

    public static string? OptionalText(this DbDataReader row, int ordinal) =>
        row.IsDBNull(ordinal) ? null : row.GetString(ordinal);

    public static DateTimeOffset Time(this DbDataReader row, int ordinal) => Instants.FromTicks(row.GetInt64(ordinal));
}
