using Dtr.Core.Formats;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Records;

/// <summary>Records as a table: the fields' names are the headers, and every other column is an attribute.</summary>
internal sealed class TableRecordReader
{
    private const string AttributePrefix = "attributes.";

    private static readonly Dictionary<string, Field> Fields = Enum.GetValues<Field>()
        .ToDictionary(field => Table.Plain(field.ToString()));

    private readonly Table _table;
    private readonly ReadOptions _options;
    private readonly RecordDraft _draft;
    private readonly Field?[] _fields;
    private readonly int[] _times;

    public TableRecordReader(InputFile file, ReadOptions options)
    {
        _table = Table.Open(
            file,
            new(header => Fields.ContainsKey(Table.Plain(header)), options.Encoding, options.Sheet, options.Warn)
        );
        _fields = Array.ConvertAll(_table.Headers, header =>
            Fields.TryGetValue(Table.Plain(header), out var field) ? field : (Field?)null
        );
        (_options, _draft, _times) = (
            options,
            new(options.Zone, options.Advice),
            [Array.IndexOf(_fields, Field.EffectiveAt), Array.IndexOf(_fields, Field.ModifiedAt)]
        );

        var missing = RecordDraft
            .FieldNames[..((int)Field.ModifiedAt + 1)]
            .Where((_, field) => !_fields.Contains((Field)field))
            .ToList();
        if (missing.Count > 0 && _table.Headers.Length > 0)
        {
            throw new DtrException(
                $"{file.Name} is neither JSON nor a table of records: it has no column {string.Join(", ", missing)}. For an HR export, use dtr import or dtr convert."
            );
        }

        if (
            _table
                .Headers.Where(header => header is not "")
                .Select((header, _) => Fields.ContainsKey(Table.Plain(header)) ? Table.Plain(header) : header)
                .CountBy(name => name)
                .FirstOrDefault(name => name.Value > 1)
                .Key is
            { } twice
        )
        {
            throw new DtrException(
                $"{file.Name} has the column {Text.Quote(twice)} twice. Remove or rename one. An attribute with a field's name is written like attributes.state."
            );
        }
    }

    public IEnumerable<ReadRecord> Read()
    {
        var (order, waiting) = (_options.DateOrder, new List<Row>());
        foreach (var row in _table.Rows)
        {
            // From the first date like 3/1/2025 on, rows wait until all the values have been seen.
            if (
                waiting.Count > 0
                || (order is null && Array.Exists(_times, column => Dates.DependsOnOrder(row[column])))
            )
            {
                waiting.Add(row);
            }
            else
            {
                yield return Read(row, order ?? default);
            }
        }

        order ??= Dates.InferOrder(_table, waiting, _times);
        foreach (var row in waiting)
        {
            yield return Read(row, order.Value);
        }
    }

    private ReadRecord Read(Row row, DateOrder order)
    {
        _draft.Clear();
        if (row.Damage is { } damage)
        {
            _draft.Reject("", damage);
        }

        foreach (var (column, header) in _table.Headers.Index())
        {
            if (_fields[column] is { } field)
            {
                _draft.Set(field, _times.Contains(column) ? InRfc3339(row[column], order) : row[column]);
            }
            else if (row[column] is not "" && header is "")
            {
                _draft.Reject($"column {column + 1}", "has a value but no header; name it or remove it");
            }
            else if (row[column] is not "")
            {
                _draft.AddAttribute(
                    header.StartsWith(AttributePrefix, StringComparison.OrdinalIgnoreCase)
                        ? header[AttributePrefix.Length..]
                        : header,
                    row[column]
                );
            }
        }

        return _draft.Finish(_table.PlaceOf(row.Number));
    }

    private static string InRfc3339(string text, DateOrder order) =>
        !Instants.TryParse(text, out _, out _)
        && Dates.TryParse(text, order, out var moment)
        && moment is { Offset: null, Local: var local }
            ? $"{local:O}"
            : text;
}
