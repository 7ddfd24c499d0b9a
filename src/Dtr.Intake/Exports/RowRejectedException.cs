using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Ends the reading of one row. The rest of the export is still read.</summary>
internal sealed class RowRejectedException(int column, string cause) : Exception(cause)
{
    /// <summary>For a fault of the whole row.</summary>
    public RowRejectedException(string cause)
        : this(ColumnChooser.None, cause) { }

    public Problem ToProblem(Table table, Mapping mapping)
    {
        if (column == ColumnChooser.None)
        {
            return new Problem("", Message);
        }

        return new Problem(mapping.NoHeader ? $"column {column + 1}" : table.Headers[column], Message);
    }
}
