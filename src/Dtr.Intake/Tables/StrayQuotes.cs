using System.Text;

namespace Dtr.Intake.Tables;

/// <summary>A quoted cell with line breaks in it.</summary>
/// <param name="FollowsSpace">Its opening quote does, as in a file that puts a space after each delimiter.</param>
internal sealed record MultilineCell(int Column, string Text, bool FollowsSpace);

/// <summary>
/// Tells an address or a note of several lines from rows that stand between two stray quotes. Both are valid CSV, but
/// a swallowed row has as many cells as the others, and its id or its dates are written like theirs.
/// </summary>
/// <param name="row">The cells as they are if the quotes are meant.</param>
/// <param name="previous">The row before it, which may be the header.</param>
internal sealed class StrayQuotes(char delimiter, string[] row, string[] previous)
{
    private const char Digits = '9';
    private const char Letters = 'a';

    public bool SwallowRows(MultilineCell cell)
    {
        if (!cell.Text.Contains(delimiter))
        {
            return JoinsTwoRows(cell);
        }

        var lines = Array.ConvertAll(cell.Text.Split('\n'), line => line.Split(delimiter));
        string[] firstLine = [.. row[..cell.Column], .. lines[0]];
        foreach (var (index, pieces) in lines.Index())
        {
            var line = new QuotedLine(
                pieces,
                CellsBefore: index == 0 ? cell.Column : 0,
                CellsAfter: index == lines.Length - 1 ? row.Length - cell.Column - 1 : 0
            );
            string[][] models = index == 0 ? [row, previous] : [row, previous, firstLine];
            if (pieces.Length > 1 && LooksLikeRow(line, models, cell.FollowsSpace))
            {
                return true;
            }
        }

        return false;
    }

    // One quote opens a row's last cell, and the other closes the next row's first.
    private bool JoinsTwoRows(MultilineCell cell)
    {
        var width = previous.Length;
        if (cell.Column != width - 1 || row.Length != (2 * width) - 1)
        {
            return false;
        }

        string[] second = [cell.Text[(cell.Text.LastIndexOf('\n') + 1)..], .. row[width..]];
        return CountAlike(new QuotedLine(second, CellsBefore: 0, CellsAfter: 0), [row[..cell.Column]]) > 0;
    }

    private bool LooksLikeRow(QuotedLine line, string[][] models, bool spacesAreUsual)
    {
        // Some programs leave out a row's empty last cells.
        var hasMostCells = line.Width * 2 > row.Length;
        if (!hasMostCells)
        {
            return false;
        }

        var alike = CountAlike(line, models);
        if (alike >= 2)
        {
            return true;
        }

        var hasAllCells = line.Width == row.Length || line.Width == previous.Length;
        var isProse = !spacesAreUsual && line.Pieces.Skip(1).All(piece => piece is "" or [' ', ..]);
        return hasAllCells && !isProse && (alike == 1 || !HasDigitsToCompare());
    }

    private bool HasDigitsToCompare() => row.Concat(previous).Any(cell => !cell.Contains('\n') && HasDigit(cell));

    /// <summary>
    /// How many pieces have digits, and the shape that a model has in the column where they would stand.
    /// </summary>
    private static int CountAlike(QuotedLine line, string[][] models)
    {
        var alike = 0;
        foreach (var (index, piece) in line.Pieces.Index().Where(piece => HasDigit(piece.Item)))
        {
            var column = line.CellsBefore + index;
            var shape = ShapeOf(piece);
            if (Array.Exists(models, model => column < model.Length && ShapeOf(model[column]) == shape))
            {
                alike++;
            }
        }

        return alike;
    }

    private static bool HasDigit(string text) => text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>E1001 is a9, and 2025-01-06 is 9-9-9.</summary>
    private static string ShapeOf(string text)
    {
        var shape = new StringBuilder();
        foreach (var unit in text.AsSpan().Trim())
        {
            var kind = KindOf(unit);
            if (shape.Length == 0 || shape[^1] != kind)
            {
                shape.Append(kind);
            }
        }

        return shape.ToString();
    }

    private static char KindOf(char unit)
    {
        if (char.IsAsciiDigit(unit))
        {
            return Digits;
        }

        return char.IsLetter(unit) ? Letters : unit;
    }

    /// <summary>One line of the file, as it would be split if the quotes were stray.</summary>
    /// <param name="Pieces">Its cells between the quotes.</param>
    private sealed record QuotedLine(string[] Pieces, int CellsBefore, int CellsAfter)
    {
        public int Width => CellsBefore + Pieces.Length + CellsAfter;
    }
}
