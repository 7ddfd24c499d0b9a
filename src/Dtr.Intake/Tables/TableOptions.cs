using System.Text;

namespace Dtr.Intake.Tables;

/// <param name="KnowsHeader">
/// Whether a cell is a column name that the caller looks for. Null if the file has no header.
/// </param>
internal sealed record TableOptions(
    Func<string, bool>? KnowsHeader,
    Encoding? Encoding,
    string? Sheet,
    Action<string> Warn
)
{
    public const int MostTitleRows = 50;

    /// <summary>A row with this many known names is the header.</summary>
    public const int LeastKnownHeaders = 2;

    /// <summary>If this is set the file is JSON, and this is the dotted path of its array of rows.</summary>
    public string? RowsPath { get; init; }

    /// <summary>A title such as "Start Date, 2025-03-01" has none, since a header holds no date.</summary>
    public int CountKnownHeaders(Row row) =>
        KnowsHeader is null || row.Cells.Any(Dates.LooksLikeOne) ? 0 : row.Cells.Count(KnowsHeader);
}
