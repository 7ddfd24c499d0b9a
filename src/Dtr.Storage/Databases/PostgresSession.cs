using System.Data.Common;
using Npgsql;

namespace Dtr.Storage.Databases;

internal sealed class PostgresSession(DbConnection connection, CancellationToken cancellation)
    : Session(connection, cancellation)
{
    // One round trip, however many rows.
    public override async Task<List<T>> QueryEachAsync<T>(string sql, Func<DbDataReader, T> map, params Array[] columns)
    {
        if (columns[0].Length == 0)
        {
            return [];
        }

        var allRows = $"SELECT * FROM unnest({Placeholders(columns.Length)})";
        return await QueryAsync(sql.Replace(RowsMarker, allRows, StringComparison.Ordinal), map, [.. columns]);
    }

    protected override DbParameter Parameter(int position, object value) => new NpgsqlParameter { Value = value };
}
