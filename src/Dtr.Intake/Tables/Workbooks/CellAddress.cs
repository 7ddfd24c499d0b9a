using System.Globalization;

namespace Dtr.Intake.Tables.Workbooks;

/// <param name="Row">From 1, as a spreadsheet shows it.</param>
/// <param name="Column">From 0.</param>
internal readonly record struct CellAddress(int Row, int Column)
{
    private const int Letters = 26;
    private const int MostLetters = 3;

    /// <summary>Null unless the text is like C12.</summary>
    public static CellAddress? Parse(ReadOnlySpan<char> text)
    {
        var letters = text.IndexOfAnyInRange('0', '9');
        if (
            letters is < 1 or > MostLetters
            || !int.TryParse(text[letters..], CultureInfo.InvariantCulture, out var row)
        )
        {
            return null;
        }

        var column = 0;
        foreach (var letter in text[..letters])
        {
            if (!char.IsAsciiLetter(letter))
            {
                return null;
            }

            column = (column * Letters) + (char.ToUpperInvariant(letter) - 'A' + 1);
        }

        return new CellAddress(row, column - 1);
    }
}

internal readonly record struct CellRange(CellAddress First, CellAddress Last)
{
    /// <summary>Null unless the text is like C2:D12.</summary>
    public static CellRange? Parse(string? text)
    {
        if (text?.Replace("$", "", StringComparison.Ordinal).Split(':') is not [var from, var to])
        {
            return null;
        }

        return CellAddress.Parse(from) is { } first && CellAddress.Parse(to) is { } last ? new(first, last) : null;
    }
}
