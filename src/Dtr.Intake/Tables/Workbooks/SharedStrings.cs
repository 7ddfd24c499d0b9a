namespace Dtr.Intake.Tables.Workbooks;

/// <summary>The workbook's texts, which its cells name by number.</summary>
internal static class SharedStrings
{
    private const long MostBytes = 384L << 20;

    // What a string takes in memory apart from its characters.
    private const int OverheadBytes = 40;

    public static List<string> Read(Package package, Book book)
    {
        var strings = new List<string>();
        var part = book.PartOf("sharedStrings");
        if (!package.Has(part))
        {
            return strings;
        }

        var bytes = 0L;
        using var xml = package.Open(part);
        while (xml.MoveToNextElement())
        {
            if (xml.Name != "si")
            {
                continue;
            }

            var text = XmlPart.Unescape(xml.ReadRichText()).Trim();
            bytes += OverheadBytes + (text.Length * sizeof(char));
            if (bytes > MostBytes)
            {
                throw new DtrException($"{package.File} has more than the limit of 384 MiB of text. Save it as CSV.");
            }

            strings.Add(text);
        }

        return strings;
    }
}
