namespace Dtr.Intake.Tables.Json;

/// <summary>What a field holds, when it is not empty.</summary>
[Flags]
internal enum JsonShapes : byte
{
    None = 0,
    Value = 1,
    Object = 2,
    List = 4,
}

/// <summary>A place in the rows of a JSON export, such as <c>emails.0.value</c>.</summary>
/// <param name="shapeOfParent">Whether it is an object's property or a list's item.</param>
internal sealed class JsonField(int id, string path, JsonShapes shapeOfParent)
{
    public const int NoColumn = -1;

    public int Id => id;

    public string Path => path;

    public JsonShapes ShapeOfParent => shapeOfParent;

    public Dictionary<string, JsonField> Children { get; } = [];

    /// <summary>It has one from the first row in which it is a single value or null.</summary>
    public int Column { get; set; } = NoColumn;

    /// <summary>All that it has been, in any row.</summary>
    public JsonShapes Shapes { get; set; }

    /// <summary>The last row that has it.</summary>
    public int LastRow { get; set; }

    /// <summary>Whether it was a single value or null in that row.</summary>
    public bool WasValue { get; set; }

    /// <summary>The columns at or inside this field that cannot be read in a row in which it has this shape.</summary>
    public IEnumerable<int> ColumnsUnlike(JsonShapes shape)
    {
        var inside = Children.Values.Where(child => child.ShapeOfParent != shape).SelectMany(child => child.Columns());
        return shape == JsonShapes.Value || Column == NoColumn ? inside : inside.Prepend(Column);
    }

    private IEnumerable<int> Columns() => ColumnsUnlike(JsonShapes.None);
}
