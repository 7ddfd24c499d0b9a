namespace Dtr.Core.Imports;

/// <summary>An imported fact's id is <c>import:SOURCE:NAME</c>.</summary>
internal static class ImportedFacts
{
    public const string Prefix = "import:";

    /// <summary>Null for a record that no import made.</summary>
    public static string? SourceOf(FactRecord record)
    {
        if (!record.FactId.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return null;
        }

        var end = record.FactId.IndexOf(':', Prefix.Length);
        return end < 0 ? null : record.FactId[Prefix.Length..end];
    }
}
