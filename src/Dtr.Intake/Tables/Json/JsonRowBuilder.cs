using System.Numerics;
using Dtr.Core.Formats;

namespace Dtr.Intake.Tables.Json;

/// <summary>Puts the fields of one JSON row under their columns, and notes those that have no single value.</summary>
internal sealed class JsonRowBuilder(int columns)
{
    private readonly string?[] _cells = new string?[columns];
    private Dictionary<int, string>? _unreadable;
    private HashSet<JsonField>? _repeated;

    public void SetValue(JsonField field, string text)
    {
        if (_cells[field.Column] is { } earlier && earlier != text)
        {
            Distrust([field.Column], $"is given twice, as {Text.Quote(earlier)} and as {Text.Quote(text)}");
        }

        var isFirst = _cells[field.Column] is null;
        _cells[field.Column] ??= text;
        if (isFirst && text is not "")
        {
            SetShape(field, JsonShapes.Value);
        }
    }

    // Where a field is a list in one row and an object in the next, a path for one must not be empty in the other.
    public void SetShape(JsonField field, JsonShapes shape)
    {
        var isAlwaysSo = BitOperations.IsPow2((int)field.Shapes);
        var isColumnOfNulls = shape != JsonShapes.Value && field.Column != JsonField.NoColumn;
        if ((isAlwaysSo && !isColumnOfNulls) || (_repeated?.Contains(field) ?? false))
        {
            return;
        }

        var found = shape switch
        {
            JsonShapes.Object => "an object",
            JsonShapes.List => "a list",
            _ => "a single value",
        };
        Distrust(field.ColumnsUnlike(shape), $"cannot be read, since {Text.Quote(field.Path)} is {found} in this row");
    }

    public void SetRepeated(JsonField field)
    {
        _repeated ??= [];
        if (_repeated.Add(field))
        {
            var cause = $"cannot be read, since {Text.Quote(field.Path)} is given twice";
            Distrust(field.ColumnsUnlike(JsonShapes.None), cause);
        }
    }

    public void Distrust(IEnumerable<int> unreadable, string cause)
    {
        foreach (var column in unreadable)
        {
            _unreadable ??= [];
            _unreadable.TryAdd(column, cause);
        }
    }

    public Row ToRow(int number) =>
        new(number, Array.ConvertAll(_cells, cell => cell ?? "")) { UnreadableCells = _unreadable };
}
