namespace Dtr.Intake.Tables.Workbooks;

/// <summary>Reads the number format of each of a workbook's cell styles.</summary>
internal static class NumberFormats
{
    /// <summary>By the style's number.</summary>
    public static List<NumberFormat> Read(Package package, Book book)
    {
        var part = book.PartOf("styles");
        if (!package.Has(part))
        {
            return [];
        }

        var declared = new Dictionary<int, NumberFormat>();
        var idsByStyle = new List<int>();
        var section = "";
        using var xml = package.OpenSmall(part);
        while (xml.MoveToNextElement())
        {
            if (xml.Depth == 1)
            {
                section = xml.Name;
            }
            else if (xml.Depth == 2 && section == "numFmts" && xml.Number("numFmtId") is { } id)
            {
                declared[id] = NumberFormat.Parse(xml["formatCode"] ?? "");
            }
            else if (xml.Depth == 2 && section == "cellXfs")
            {
                idsByStyle.Add(xml.Number("numFmtId") ?? 0);
            }
        }

        return idsByStyle.ConvertAll(id => declared.GetValueOrDefault(id) ?? BuiltIn(id));
    }

    // The dates from 27 on are those of East Asian and Thai editions.
    private static NumberFormat BuiltIn(int id) =>
        id switch
        {
            (>= 14 and <= 22) or (>= 27 and <= 36) or 45 or 47 or (>= 50 and <= 58) => NumberFormat.Date,
            (>= 71 and <= 78) or 80 or 81 => NumberFormat.Date,
            46 or 79 => NumberFormat.Duration,
            _ => NumberFormat.Plain,
        };
}
