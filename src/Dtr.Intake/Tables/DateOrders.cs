using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Intake.Tables;

/// <summary>Works out what comes first in a table's dates.</summary>
internal static class DateOrders
{
    /// <summary>For a table that has no source to remember it.</summary>
    /// <exception cref="DtrException">The values allow several orders and it matters, or none.</exception>
    public static DateOrder Infer(Table table, IEnumerable<Row> rows, int[] columns) =>
        Settle(new DateEvidence(table, rows, columns, DateTimeOffset.UtcNow), remembered: null) ?? default;

    /// <summary>The order that all the values allow. Null if none of them depends on it.</summary>
    /// <exception cref="DtrException">They allow several and it matters, or none, or not the remembered one.</exception>
    public static DateOrder? Settle(DateEvidence evidence, DateOrder? remembered)
    {
        if (remembered is { } known)
        {
            return evidence.Against(known) is not { } contrary
                ? known
                : throw new DtrException(
                    $"{evidence.File}: {contrary} does not fit the date order {known.Word()}, which this source's earlier files have. "
                        + "Mend the file, or give --date-order."
                );
        }

        if (evidence.MayBeYearFirst is { } doubtful)
        {
            throw new DtrException(
                $"{evidence.File}: {doubtful} may have its year first. Give --date-order ymd, dmy or mdy."
            );
        }

        return evidence switch
        {
            { MonthFirst: not null, DayFirst: not null } => throw new DtrException(
                $"{evidence.File}: {evidence.MonthFirst} has the month first, but {evidence.DayFirst} has the day first. "
                    + "Mend the file, or give --date-order mdy or dmy."
            ),
            { MonthFirst: not null } => DateOrder.Mdy,
            { DayFirst: not null } => DateOrder.Dmy,
            { Ambiguous: not null } => throw new DtrException(
                $"{evidence.File}: no date shows whether {evidence.Ambiguous} has the day or the month first. "
                    + "Give --date-order mdy or dmy."
            ),
            _ => null,
        };
    }
}
