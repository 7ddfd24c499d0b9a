using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Records;

/// <summary>Records as a table: the fields' names are the headers, and every other column is an attribute.</summary>
internal sealed class TableRecordReader
{
    private const string AttributePrefix = "attributes.";

    private static readonly Dictionary<string, Field> FieldsByPlainName = Enum.GetValues<Field>()
        .ToDictionary(field => Table.Plain(field.Name()));

    private readonly Table _table;
    private readonly DateOrder? _givenOrder;
    private readonly RecordDraft _draft;

    // By column. Null for an attribute.
    private readonly Field?[] _fields;
    private readonly int[] _timeColumns;

    public TableRecordReader(InputFile file, ReadOptions options)
    {
        _table = Table.Open(file, new TableOptions(IsField, options.Encoding, options.Sheet, options.Warn));
        _givenOrder = options.DateOrder;
        _draft = new RecordDraft(options.Zone, options.Advice);
        _fields = Array.ConvertAll(_table.Headers, FieldOf);
        _timeColumns = [Array.IndexOf(_fields, Field.EffectiveAt), Array.IndexOf(_fields, Field.ModifiedAt)];

        RequireFields();
        RequireDistinctHeaders();
    }

    public IEnumerable<ReadRecord> Read()
    {
        var waiting = new List<Row>();
        foreach (var row in _table.Rows)
        {
            // From the first date like 3/1/2025 on, rows wait until all the values have been seen.
            if (waiting.Count > 0 || (_givenOrder is null && DependsOnDateOrder(row)))
            {
                waiting.Add(row);
            }
            else
            {
                yield return Read(row, _givenOrder ?? default);
            }
        }

        var order = _givenOrder ?? DateOrders.Infer(_table, waiting, _timeColumns);
        foreach (var row in waiting)
        {
            yield return Read(row, order);
        }
    }

    private static Field? FieldOf(string header) =>
        FieldsByPlainName.TryGetValue(Table.Plain(header), out var field) ? field : null;

    private static bool IsField(string header) => FieldOf(header) is not null;

    private void RequireFields()
    {
        var missing = Fields.Required.Where(field => !_fields.Contains(field)).Select(Fields.Name).ToList();
        if (missing.Count > 0 && _table.Headers.Length > 0)
        {
            throw new DtrException(
                $"{_table.File} is neither JSON nor a table of records: it has no column {string.Join(", ", missing)}. "
                    + "For an HR export, use dtr import or dtr convert."
            );
        }
    }

    private void RequireDistinctHeaders()
    {
        // A field is the same however it is spelt, but an attribute's name is taken as it stands.
        var names = _table
            .Headers.Where(header => header is not "")
            .Select(header => IsField(header) ? Table.Plain(header) : header);
        foreach (var (name, count) in names.CountBy(name => name))
        {
            if (count > 1)
            {
                throw new DtrException(
                    $"{_table.File} has the column {Text.Quote(name)} twice. Remove or rename one. "
                        + "An attribute with a field's name is written like attributes.state."
                );
            }
        }
    }

    private bool DependsOnDateOrder(Row row) => Array.Exists(_timeColumns, column => Dates.DependsOnOrder(row[column]));

    private ReadRecord Read(Row row, DateOrder order)
    {
        _draft.Clear();
        if (row.Damage is { } damage)
        {
            _draft.Reject("", damage);
        }

        for (var column = 0; column < _fields.Length; column++)
        {
            var cell = row[column];
            if (row.UnreadableCells?.GetValueOrDefault(column) is { } cause && _table.Headers[column] is not "")
            {
                _draft.Reject(_table.Headers[column], cause);
            }

            if (_fields[column] is { } field)
            {
                _draft.Set(field, _timeColumns.Contains(column) ? InRfc3339(cell, order) : cell);
            }
            else if (cell is not "")
            {
                AddAttribute(column, cell);
            }
        }

        return _draft.Finish(_table.PlaceOf(row.Number));
    }

    private void AddAttribute(int column, string value)
    {
        var header = _table.Headers[column];
        if (header is "")
        {
            _draft.Reject($"column {column + 1}", "has a value but no header; name it or remove it");
            return;
        }

        var hasPrefix = header.StartsWith(AttributePrefix, StringComparison.OrdinalIgnoreCase);
        _draft.AddAttribute(hasPrefix ? header[AttributePrefix.Length..] : header, value);
    }

    /// <summary>Rewrites a spreadsheet's date. Any other text is left for the draft to read or reject.</summary>
    private static string InRfc3339(string text, DateOrder order)
    {
        if (Instants.TryParse(text, out _, out _))
        {
            return text;
        }

        return Dates.Read(text, order).Plausible is { Offset: null } moment ? $"{moment.Local:O}" : text;
    }
}
