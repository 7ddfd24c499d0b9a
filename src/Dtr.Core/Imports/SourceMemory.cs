namespace Dtr.Core.Imports;

/// <summary>What was worked out from a source's earlier files. A file that contradicts it is not guessed at.</summary>
internal sealed record SourceMemory
{
    public static readonly SourceMemory None = new();

    public IReadOnlyList<RememberedColumn> Columns { get; init; } = [];

    /// <summary>Null while no file has shown it.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>Every value that the status column has had. Empty if there is no such column.</summary>
    public IReadOnlyList<string> Statuses { get; init; } = [];

    public FileEnding? Ending { get; init; }
}

/// <param name="Key">The mapping key that would name the column, such as <c>end</c>.</param>
internal sealed record RememberedColumn(string Key, string Header);

/// <summary>How a file ends. One that ends otherwise than its source's earlier files may have been cut off.</summary>
/// <param name="HasLineBreak">False for a workbook and for JSON, which show a cut by themselves.</param>
/// <param name="FooterCountsRows">Whether a number in the footer is the number of rows.</param>
internal sealed record FileEnding(bool HasLineBreak, bool HasShortLastRow, bool HasFooter, bool FooterCountsRows);
