using System.Globalization;
using System.Text;
using System.Text.Json;
using Dtr.Core.Formats;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables.Json;

/// <summary>
/// Reads the array of rows of a JSON export, and finds its columns. Until they are all known, each row is kept packed,
/// without its names.
/// </summary>
internal sealed class JsonRows(JsonTokens tokens)
{
    private const int MostRows = 2_000_000;
    private const long MostPackedBytes = 256L << 20;
    private const int LongestPath = 1000;

    // What a row takes in memory apart from its entries.
    private const int OverheadBytes = 32;

    private readonly JsonField _root = new(id: -1, path: "", JsonShapes.None);
    private readonly List<JsonField> _fields = [];
    private readonly OrderedDictionary<string, int> _columnsByPath = [];
    private readonly Queue<byte[]> _packed = [];
    private readonly StringPool _pool = new();
    private long _packedBytes;

    private enum Entry : byte
    {
        Value,
        BrokenText,
        Object,
        List,

        /// <summary>An object or a list whose name the row has twice.</summary>
        Repeat,
    }

    public int Count { get; private set; }

    /// <summary>From the array's opening bracket to its closing one.</summary>
    public void ReadArray()
    {
        using var bytes = new MemoryStream();
        using var row = new BinaryWriter(bytes, Encoding.UTF8);
        while (tokens.Next() != JsonTokenType.EndArray)
        {
            Count++;
            if (tokens.Type != JsonTokenType.StartObject)
            {
                throw Fault("it is not an object in braces. Check that --rows names the array of people");
            }

            bytes.SetLength(0);
            ReadObject(_root, row);
            Keep(bytes.ToArray());
        }
    }

    public Table ToTable()
    {
        TableLimits.RequireFewEnoughCells(tokens.File, Count, _columnsByPath.Count);
        return new Table(tokens.File, [.. _columnsByPath.Keys], Unpack());
    }

    private void Keep(byte[] row)
    {
        _packedBytes += OverheadBytes + row.Length;
        if (Count > MostRows || _packedBytes > MostPackedBytes)
        {
            throw new DtrException(
                $"{tokens.File} has more than the limit of {MostRows:N0} rows or 256 MiB of values. "
                    + "Export fewer fields, or save it as CSV."
            );
        }

        _packed.Enqueue(row);
    }

    /// <summary>False if it is empty.</summary>
    private bool ReadObject(JsonField parent, BinaryWriter row)
    {
        var hasFields = false;
        while (tokens.Next() != JsonTokenType.EndObject)
        {
            var field = ChildOf(parent, tokens.Text.Trim(), JsonShapes.Object);
            tokens.Next();
            ReadField(field, row);
            hasFields = true;
        }

        return hasFields;
    }

    /// <summary>False if it is empty.</summary>
    private bool ReadList(JsonField parent, BinaryWriter row)
    {
        var index = 0;
        for (; tokens.Next() != JsonTokenType.EndArray; index++)
        {
            ReadField(ChildOf(parent, index.ToString(CultureInfo.InvariantCulture), JsonShapes.List), row);
        }

        return index > 0;
    }

    private void ReadField(JsonField field, BinaryWriter row)
    {
        var isValue = tokens.Type is not (JsonTokenType.StartObject or JsonTokenType.StartArray);
        if (field.LastRow == Count && !(isValue && field.WasValue))
        {
            Write(row, field, Entry.Repeat);
        }

        field.LastRow = Count;
        field.WasValue = isValue;
        if (isValue)
        {
            WriteValue(row, field);
        }
        else if (tokens.Type == JsonTokenType.StartObject)
        {
            WriteShape(row, field, ReadObject(field, row) ? JsonShapes.Object : JsonShapes.None);
        }
        else
        {
            WriteShape(row, field, ReadList(field, row) ? JsonShapes.List : JsonShapes.None);
        }

        if (row.BaseStream.Length > TableLimits.RowLength)
        {
            throw Fault($"it is longer than the limit of {TableLimits.RowLengthInWords}. Export fewer fields");
        }
    }

    private void WriteValue(BinaryWriter row, JsonField field)
    {
        // {"a.b": 1} and {"a": {"b": 1}} are two fields, and one column.
        if (field.Column == JsonField.NoColumn)
        {
            _columnsByPath.TryAdd(field.Path, _columnsByPath.Count);
            field.Column = _columnsByPath[field.Path];
        }

        var text = tokens.Text.Trim();
        field.Shapes |= text.IsEmpty ? JsonShapes.None : JsonShapes.Value;
        Write(row, field, tokens.IsBrokenText ? Entry.BrokenText : Entry.Value);
        row.Write7BitEncodedInt(Encoding.UTF8.GetByteCount(text));
        row.Write(text);
    }

    private static void WriteShape(BinaryWriter row, JsonField field, JsonShapes shape)
    {
        field.Shapes |= shape;
        if (shape != JsonShapes.None)
        {
            Write(row, field, shape == JsonShapes.Object ? Entry.Object : Entry.List);
        }
    }

    private static void Write(BinaryWriter row, JsonField field, Entry entry)
    {
        row.Write7BitEncodedInt(field.Id);
        row.Write((byte)entry);
    }

    private JsonField ChildOf(JsonField parent, ReadOnlySpan<char> name, JsonShapes shapeOfParent)
    {
        if (parent.Children.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var known))
        {
            return known;
        }

        var path = parent == _root ? name.ToString() : $"{parent.Path}.{name}";
        if (_fields.Count == TableLimits.Columns || path.Length > LongestPath)
        {
            throw Fault(
                $"with {Text.Quote(path)}, the rows pass the limit of {TableLimits.Columns:N0} different fields, "
                    + $"or of {LongestPath:N0} characters in a path. Check --rows, or export fewer fields"
            );
        }

        var field = new JsonField(_fields.Count, path, shapeOfParent);
        _fields.Add(field);
        parent.Children.Add(name.ToString(), field);
        return field;
    }

    private IEnumerable<Row> Unpack()
    {
        for (var number = 1; _packed.TryDequeue(out var packed); number++)
        {
            var row = Unpack(number, packed);
            if (!row.IsEmpty || row.UnreadableCells is not null)
            {
                yield return row;
            }
        }
    }

    private Row Unpack(int number, byte[] packed)
    {
        var row = new JsonRowBuilder(_columnsByPath.Count);
        using var entries = new BinaryReader(new MemoryStream(packed), Encoding.UTF8);
        while (entries.BaseStream.Position < packed.Length)
        {
            var field = _fields[entries.Read7BitEncodedInt()];
            switch ((Entry)entries.ReadByte())
            {
                case Entry.Value:
                    row.SetValue(field, _pool.Get(entries.ReadString()));
                    break;
                case Entry.BrokenText:
                    row.SetValue(field, entries.ReadString());
                    row.Distrust([field.Column], "is not valid Unicode");
                    break;
                case Entry.Object:
                    row.SetShape(field, JsonShapes.Object);
                    break;
                case Entry.List:
                    row.SetShape(field, JsonShapes.List);
                    break;
                default:
                    row.SetRepeated(field);
                    break;
            }
        }

        return row.ToRow(number);
    }

    private DtrException Fault(string what) => new($"{tokens.File} row {Count}: {what}.");
}
