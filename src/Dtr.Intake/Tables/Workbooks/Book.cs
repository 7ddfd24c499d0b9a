namespace Dtr.Intake.Tables.Workbooks;

internal sealed record Sheet(string Name, string Part, bool IsVisible);

/// <summary>What a workbook says of itself: its sheets, its other parts, and how it counts days.</summary>
internal sealed class Book
{
    private readonly List<Relationship> _relationships;

    private Book(List<Relationship> relationships) => _relationships = relationships;

    public List<Sheet> Sheets { get; } = [];

    public bool CountsFrom1904 { get; private set; }

    /// <summary>The program that wrote it leaves the formulas for Excel to work out.</summary>
    public bool AwaitsCalculation { get; private set; }

    public static Book Read(Package package)
    {
        var main = package.RelationshipsOf("").Find(link => link.Kind == "officeDocument")?.Part ?? "xl/workbook.xml";
        var book = new Book(package.RelationshipsOf(main));
        var partsById = book._relationships.ToLookup(link => link.Id, link => link.Part);
        using var xml = package.OpenSmall(main);
        while (xml.MoveToNextElement())
        {
            switch (xml.Name)
            {
                case "workbookPr":
                    book.CountsFrom1904 |= xml.IsOn("date1904");
                    break;
                case "calcPr":
                    book.AwaitsCalculation |= xml.IsOn("fullCalcOnLoad");
                    break;
                case "sheet" when xml.Depth == 2:
                    var part = partsById[xml.RelationshipId() ?? ""].FirstOrDefault() ?? "";
                    book.Sheets.Add(new Sheet(xml["name"] ?? "", part, xml["state"] is null or "" or "visible"));
                    break;
            }
        }

        return book.Sheets is [] ? throw new InvalidDataException("There is no sheet.") : book;
    }

    /// <summary>Where the part of this kind is, if there is one.</summary>
    public string PartOf(string kind) => _relationships.Find(link => link.Kind == kind)?.Part ?? $"xl/{kind}.xml";
}
