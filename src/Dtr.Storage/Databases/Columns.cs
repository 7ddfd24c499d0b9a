using System.Data.Common;
using Dtr.Core.Formats;

namespace Dtr.Storage.Databases;

internal static class Columns
{
    /// <summary>One value of each row, as the <c>Each</c> methods of a <see cref="Session"/> take them.</summary>
    public static TValue[] Column<TRow, TValue>(this IReadOnlyCollection<TRow> rows, Func<TRow, TValue> value) =>
        [.. rows.Select(value)];

    public static byte[] Bytes(this DbDataReader row, int ordinal) => (byte[])row.GetValue(ordinal);

    /// <summary>SQLite lets any kind of value into a column, so a damaged one need not hold bytes at all.</summary>
    public static byte[] BytesOrNone(this DbDataReader row, int ordinal) => row.GetValue(ordinal) as byte[] ?? [];

    public static string? OptionalText(this DbDataReader row, int ordinal) =>
        row.IsDBNull(ordinal) ? null : row.GetString(ordinal);

    public static long? OptionalNumber(this DbDataReader row, int ordinal) =>
        row.IsDBNull(ordinal) ? null : row.GetInt64(ordinal);

    public static DateTimeOffset Time(this DbDataReader row, int ordinal) => Instants.FromTicks(row.GetInt64(ordinal));

    public static DateTimeOffset? OptionalTime(this DbDataReader row, int ordinal) =>
        row.IsDBNull(ordinal) ? null : row.Time(ordinal);
}
