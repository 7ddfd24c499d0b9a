namespace Dtr.Intake.Tables.Workbooks;

/// <summary>A cell as its sheet stores it.</summary>
/// <param name="Value">Null if none was saved.</param>
internal readonly record struct StoredCell(
    CellAddress Address,
    string? Type,
    int Style,
    string? Value,
    bool HasFormula
);

/// <summary>Reads the XML of one sheet.</summary>
internal sealed class SheetReader(XmlPart xml)
{
    private const int MostRanges = 2_000_000;

    /// <summary>Complete only once all the cells have been read, since a sheet lists them last.</summary>
    public List<CellRange> MergedRanges { get; } = [];

    /// <summary>The ranges that one formula fills. Only their first cell holds it.</summary>
    public List<CellRange> ArrayFormulas { get; } = [];

    /// <summary>How many columns the sheet says that it has, with those that are only formatted.</summary>
    public int Extent { get; private set; }

    /// <summary>Those with a value or a formula, row by row.</summary>
    public IEnumerable<StoredCell> Cells()
    {
        var row = 0;
        var column = -1;
        while (xml.MoveToNextElement())
        {
            switch (xml.Name)
            {
                case "c" when xml.Depth == 3:
                    column = CellAddress.Parse(xml["r"])?.Column ?? column + 1;
                    var cell = ReadCell(new CellAddress(row, column));
                    if (cell.HasFormula || cell.Value is not (null or ""))
                    {
                        yield return cell;
                    }

                    break;
                case "row" when xml.Depth == 2:
                    var next = xml.Number("r") ?? row + 1;
                    row = next >= row ? next : throw new InvalidDataException("The rows are out of order.");
                    column = -1;
                    break;
                case "mergeCell":
                    AddRange(MergedRanges);
                    break;
                case "dimension" when CellRange.Parse(xml["ref"]) is { } range:
                    Extent = range.Last.Column + 1;
                    break;
            }
        }
    }

    private StoredCell ReadCell(CellAddress address)
    {
        if (address.Column >= TableLimits.Columns)
        {
            throw new InvalidDataException("A cell lies beyond the last column.");
        }

        Extent = Math.Max(Extent, address.Column + 1);
        var cell = new StoredCell(address, xml["t"], xml.Number("s") ?? 0, Value: null, HasFormula: false);
        if (!xml.HasContent)
        {
            return cell;
        }

        var depth = xml.Depth;
        while (xml.MoveToElementBelow(depth))
        {
            switch (xml.Name)
            {
                case "v":
                    cell = cell with { Value = xml.ReadText() };
                    break;
                case "is":
                    cell = cell with { Value = xml.ReadRichText() };
                    break;
                case "f" when xml["t"] == "array":
                    AddRange(ArrayFormulas);
                    cell = cell with { HasFormula = true };
                    break;
                case "f":
                    cell = cell with { HasFormula = true };
                    break;
            }
        }

        return cell;
    }

    private void AddRange(List<CellRange> ranges)
    {
        if (ranges.Count == MostRanges)
        {
            throw new InvalidDataException("There are too many ranges.");
        }

        if (CellRange.Parse(xml["ref"]) is { } range)
        {
            ranges.Add(range);
        }
    }
}
