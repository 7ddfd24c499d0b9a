using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>
/// Finds each column by the name that the user gave, or else as the source remembers it, or else by a common header.
/// </summary>
internal sealed class ColumnChooser(Table table, SourceMemory memory, Findings findings)
{
    /// <summary>No column. Every row's cell in it is empty.</summary>
    public const int None = -1;

    private const int MostListedHeaders = 40;

    private readonly List<Choice> _choices = [];

    public int[] Chosen => [.. _choices.Select(choice => choice.Column).Distinct()];

    /// <summary>The choices for the keys that need not be given.</summary>
    public List<RememberedColumn> ToRemember { get; } = [];

    /// <summary>The column with this name, or <see cref="None"/> if no name is given.</summary>
    /// <param name="label">What the column is called where the choices are shown, if not by its key.</param>
    public int ChooseNamed(MappingKey key, string? name, string? label = null)
    {
        if (name is null)
        {
            return None;
        }

        return ColumnsNamed(name) switch
        {
            [var column] => Choose(key, column, label),
            [] => throw Refusal($"{key.Flag}: {table.File} has no column {Text.Quote(name)}."),
            _ => throw new DtrException(
                $"{key.Flag}: {table.File} has more than one column {Text.Quote(name)}. Rename one."
            ),
        };
    }

    /// <summary>The named columns, or else the remembered ones, or else the one with a common header, or else none.</summary>
    public int[] ChooseAll(MappingKey key, IReadOnlyList<string> names, HashSet<string> common)
    {
        int[] columns =
            names.Count > 0 ? [.. names.Select(name => ChooseNamed(key, name))] : ChooseUnnamed(key, common);
        ToRemember.AddRange(columns.Select(column => new RememberedColumn(key.Name, table.Headers[column])));
        return columns;
    }

    public int ChooseOptional(MappingKey key, string? name, HashSet<string> common) =>
        ChooseAll(key, name is null ? [] : [name], common) is [var column, ..] ? column : None;

    public int ChooseRequired(MappingKey key, string? name, HashSet<string> common)
    {
        var column = ChooseOptional(key, name, common);
        if (column == None)
        {
            throw Refusal(
                $"{table.File}: no header is known to mean the {key.Name} column. Name it with {key.Flag} COL, "
                    + "and add --no-header if the first row is data."
            );
        }

        return column;
    }

    /// <summary>Columns with a common header that have no part yet, other than as an attribute or engagement.</summary>
    public List<int> Unchosen(HashSet<string> common)
    {
        var taken = _choices
            .Where(choice => choice.Key != MappingKey.Attribute && choice.Key != MappingKey.Engagement)
            .Select(choice => choice.Column);
        return [.. ColumnsWhere(header => common.Contains(Table.Plain(header))).Except(taken)];
    }

    public bool IsChosen(int column) => _choices.Exists(choice => choice.Column == column);

    public string DescribeChoices() =>
        string.Join(", ", _choices.Select(choice => $"{choice.Label} = {QuoteHeader(choice.Column)}"));

    private int[] ChooseUnnamed(MappingKey key, HashSet<string> common)
    {
        var remembered = memory.Columns.Where(column => column.Key == key.Name).ToList();
        if (remembered.Count > 0)
        {
            int[] columns = [.. remembered.Select(column => ChooseRemembered(key, column.Header))];
            WarnOfRivals(key, common);
            return columns;
        }

        var candidates = Unchosen(common);
        if (candidates.Count > 1)
        {
            var headers = string.Join(" and ", candidates.Select(QuoteHeader));
            throw new DtrException(
                $"{table.File}: {headers} could each be the {key.Name} column. Choose with {key.Flag} COL."
            );
        }

        return [.. candidates.Select(column => Choose(key, column))];
    }

    private int ChooseRemembered(MappingKey key, string header)
    {
        if (ColumnsNamed(header) is [])
        {
            throw Refusal(
                $"{table.File} has no column {Text.Quote(header)}, "
                    + $"which is the {key.Name} column of this source's earlier files. "
                    + $"If it was renamed, name it with {key.Flag} COL. If it is gone for good, add --relearn."
            );
        }

        return ChooseNamed(key, header);
    }

    private void WarnOfRivals(MappingKey key, HashSet<string> common)
    {
        foreach (var rival in Unchosen(common))
        {
            findings.Warn(
                $"{table.File}: {QuoteHeader(rival)} could also be the {key.Name} column, and is not used. "
                    + $"Choose with {key.Flag} COL"
            );
        }
    }

    private int Choose(MappingKey key, int column, string? label = null)
    {
        _choices.Add(new Choice(key, label ?? key.Name, column));
        return column;
    }

    // An exact match comes first, so that headers that differ only in case or punctuation can be told apart.
    private List<int> ColumnsNamed(string name)
    {
        var exact = ColumnsWhere(header => header == name.Trim());
        var plain = Table.Plain(name);
        return exact.Count > 0 || plain is "" ? exact : ColumnsWhere(header => Table.Plain(header) == plain);
    }

    private List<int> ColumnsWhere(Func<string, bool> fits) =>
        [.. Enumerable.Range(0, table.Headers.Length).Where(column => fits(table.Headers[column]))];

    private string QuoteHeader(int column) => Text.Quote(table.Headers[column]);

    // What was taken for the header may be somebody's row.
    private ExportRefusedException Refusal(string cause)
    {
        var listed = table.Headers.Take(MostListedHeaders).Select(header => Text.Quote(header));
        var ending = table.Headers.Length > MostListedHeaders ? ", …" : ".";
        return new ExportRefusedException(cause, $"Its columns are {string.Join(", ", listed)}{ending}");
    }

    private sealed record Choice(MappingKey Key, string Label, int Column);
}
