using Dtr.Core.Formats;

namespace Dtr.Intake.Tables;

/// <summary>Whether 3/1/2025 has the month or the day first.</summary>
internal enum DateOrder
{
    Mdy,
    Dmy,
}

internal static class DateOrders
{
    /// <summary>The order of day and month that all the values allow.</summary>
    /// <exception cref="DtrException">They allow both and it matters, or neither.</exception>
    public static DateOrder Infer(Table table, IEnumerable<Row> rows, int[] columns)
    {
        var examples = FindExamples(table, rows, columns);
        return examples switch
        {
            { MonthFirst: not null, DayFirst: not null } => throw new DtrException(
                $"{table.File}: {examples.MonthFirst} has the month first, but {examples.DayFirst} has the day first. "
                    + "Mend the file, or give --date-order mdy or dmy."
            ),
            { MonthFirst: null, DayFirst: null, Ambiguous: not null } => throw new DtrException(
                $"{table.File}: no date shows whether {examples.Ambiguous} has the day or the month first. "
                    + "Give --date-order mdy or dmy."
            ),
            { DayFirst: not null } => DateOrder.Dmy,
            _ => DateOrder.Mdy,
        };
    }

    private static Examples FindExamples(Table table, IEnumerable<Row> rows, int[] columns)
    {
        var examples = new Examples();
        var seen = new HashSet<string>();
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                if (seen.Add(row[column]))
                {
                    examples.Consider(table, row, column);
                }
            }
        }

        return examples;
    }

    /// <summary>The first value of each kind, with its place.</summary>
    private sealed class Examples
    {
        public string? MonthFirst { get; private set; }

        public string? DayFirst { get; private set; }

        public string? Ambiguous { get; private set; }

        public void Consider(Table table, Row row, int column)
        {
            var asMdy = Dates.Read(row[column], DateOrder.Mdy).Plausible;
            var asDmy = Dates.Read(row[column], DateOrder.Dmy).Plausible;
            if (asMdy == asDmy)
            {
                return;
            }

            if (asDmy is null)
            {
                MonthFirst ??= Describe();
            }
            else if (asMdy is null)
            {
                DayFirst ??= Describe();
            }
            else
            {
                Ambiguous ??= Describe();
            }

            string Describe() => $"{Text.Quote(row[column])} (row {row.Number}, {table.Headers[column]})";
        }
    }
}
