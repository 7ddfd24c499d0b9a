using Dtr.Core.Formats;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Finds each column by the name that the user gave, or by a common header, and remembers the choices.</summary>
internal sealed class ColumnChooser(Table table)
{
    public const int None = -1;

    public List<(string Role, int Column)> Chosen { get; } = [];

    public int Named(string flag, string? name, string? role = null)
    {
        if (name is null)
        {
            return None;
        }

        var exact = Where(header => header == name.Trim());
        return (
            exact.Count > 0
                ? exact
                : Where(header => Table.Plain(header) is not "" and var plain && plain == Table.Plain(name))
        ) switch
        {
            [var column] => Choose(role ?? flag[2..], column),
            [] => throw new DtrException($"{flag}: {table.File} has no column {Text.Quote(name)}. {Listing()}"),
            _ => throw new DtrException(
                $"{flag}: {table.File} has more than one column {Text.Quote(name)}. Rename one."
            ),
        };
    }

    public int Optional(string flag, string? name, HashSet<string> common) =>
        name is not null
            ? Named(flag, name)
            : Unchosen(common) switch
            {
                [] => None,
                [var column] => Choose(flag[2..], column),
                var several => throw new DtrException(
                    $"{table.File}: {string.Join(" and ", several.Select(column => Text.Quote(table.Headers[column])))} could each be the {flag[2..]} column. Choose with {flag} COL."
                ),
            };

    public int Required(string flag, string? name, HashSet<string> common) =>
        Optional(flag, name, common) is not None and var column
            ? column
            : throw new DtrException(
                $"{table.File}: no header is known to mean the {flag[2..]} column. Name it with {flag} COL, and add --no-header if the first row is data. {Listing()}"
            );

    /// <summary>Columns with a common header that have no part yet, other than as an attribute.</summary>
    public List<int> Unchosen(HashSet<string> common) =>
        [
            .. Where(header => common.Contains(Table.Plain(header)))
                .Except(
                    Chosen
                        .Where(choice =>
                            !choice.Role.StartsWith("attribute ", StringComparison.Ordinal)
                            && choice.Role != "engagement"
                        )
                        .Select(choice => choice.Column)
                ),
        ];

    public override string ToString() =>
        string.Join(", ", Chosen.Select(choice => $"{choice.Role} = {Text.Quote(table.Headers[choice.Column])}"));

    private int Choose(string role, int column)
    {
        Chosen.Add((role, column));
        return column;
    }

    private List<int> Where(Func<string, bool> fits) =>
        [.. Enumerable.Range(0, table.Headers.Length).Where(column => fits(table.Headers[column]))];

    private string Listing() =>
        $"Its columns are {string.Join(", ", table.Headers.Take(40).Select(header => Text.Quote(header)))}{(table.Headers.Length > 40 ? ", …" : ".")}";
}
