namespace Dtr.Intake.Tables;

/// <param name="Number">As a spreadsheet shows it.</param>
/// <param name="Damage">Why the cells may not stand under their headers.</param>
internal sealed record Row(int Number, string[] Cells, string? Damage = null)
{
    /// <summary>
    /// By column, why a cell's text is not its value, as with a formula that was never calculated. It matters only to a
    /// reader who uses that column.
    /// </summary>
    public IReadOnlyDictionary<int, string>? UnreadableCells { get; init; }

    /// <summary>It is from a workbook in which a bare number, if it is a date, may count its days from 1904.</summary>
    public bool CountsFrom1904 { get; init; }

    /// <summary>Empty for a column that the row does not have.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell is "");
}
