using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Dtr.Storage.Databases;

internal sealed class SqliteSession(DbConnection connection, CancellationToken cancellation)
    : Session(connection, cancellation)
{
    // There is no round trip to save, so one prepared statement runs once for each row.
    public override async Task<List<T>> QueryEachAsync<T>(string sql, Func<DbDataReader, T> map, params Array[] columns)
    {
        var oneRow = $"VALUES ({Placeholders(columns.Length)})";
        var statement = sql.Replace(RowsMarker, oneRow, StringComparison.Ordinal);
        await using var command = Command(statement, new object?[columns.Length]);

        var results = new List<T>();
        for (var row = 0; row < columns[0].Length; row++)
        {
            for (var column = 0; column < columns.Length; column++)
            {
                command.Parameters[column].Value = columns[column].GetValue(row) ?? DBNull.Value;
            }

            using var reader = command.ExecuteReader();
            while (reader.Read())
            {
                results.Add(map(reader));
            }
        }

        return results;
    }

    protected override DbParameter Parameter(int position, object value) => new SqliteParameter($"${position}", value);
}
