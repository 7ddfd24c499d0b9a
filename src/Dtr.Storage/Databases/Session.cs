using System.Data.Common;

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
        await ScanAsync(sql, Take, arguments);
        return rows;

        bool Take(DbDataReader row)
        {
            rows.Add(map(row));
            return true;
        }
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

    /// <summary>The first column of the first row, if there is one.</summary>
    public async Task<long?> NumberAsync(string sql, params object?[] arguments)
    {
        var numbers = await QueryAsync(sql, row => row.OptionalNumber(0), arguments);
        return numbers.FirstOrDefault();
    }

    /// <summary>The first column of the first row, if there is one.</summary>
    public async Task<string?> TextAsync(string sql, params object?[] arguments)
    {
        var texts = await QueryAsync(sql, row => row.OptionalText(0), arguments);
        return texts.FirstOrDefault();
    }

    public Task ExecuteEachAsync(string sql, params Array[] columns) => QueryEachAsync(sql, _ => 0, columns);

    public abstract Task<List<T>> QueryEachAsync<T>(string sql, Func<DbDataReader, T> map, params Array[] columns);

    protected static string Placeholders(int count) =>
        string.Join(", ", Enumerable.Range(1, count).Select(position => $"${position}"));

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
}
