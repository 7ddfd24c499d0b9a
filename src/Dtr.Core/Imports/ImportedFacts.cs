namespace Dtr.Core.Imports;

/// <summary>An imported fact's id is <c>import:SOURCE:NAME</c>.</summary>
internal static class ImportedFacts
{
    public const string Prefix = "import:";

    /// <summary>Null for a record that no import made.</summary>
    public static string? SourceOf(FactRecord record) =>
        SourceSpanOf(record) is { IsEmpty: false } source ? source.ToString() : null;

    public static bool IsFrom(FactRecord record, string source) => SourceSpanOf(record).SequenceEqual(source);

    private static ReadOnlySpan<char> SourceSpanOf(FactRecord record)
    {
        if (!record.FactId.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return [];
        }

        var end = record.FactId.IndexOf(':', Prefix.Length);
        return end < 0 ? [] : record.FactId.AsSpan(Prefix.Length..end);
    }
}
