namespace Dtr.Intake.Tables;

/// <summary>What keeps a wrong or hostile file from taking all the memory. docs/files.md states them.</summary>
internal static class TableLimits
{
    /// <summary>As many as a sheet of Excel has.</summary>
    public const int Columns = 16_384;

    /// <summary>Of a line, a row or a cell. It leaves room for a photograph in a column that nobody maps.</summary>
    public const int RowLength = 4 * 1024 * 1024;

    public const string RowLengthInWords = "4 MiB";

    /// <summary>Rows times columns, in the formats in which an empty cell takes no room in the file.</summary>
    public const long Cells = 50_000_000;

    public static void RequireFewEnoughCells(string file, int rows, int columns)
    {
        if ((long)rows * columns > Cells)
        {
            throw new DtrException(
                $"{file} has {rows:N0} rows of {columns:N0} columns, which is more than the limit of {Cells:N0} cells. "
                    + "Export fewer columns."
            );
        }
    }
}
