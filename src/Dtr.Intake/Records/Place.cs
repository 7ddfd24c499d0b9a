namespace Dtr.Intake.Records;

/// <summary>Where in a file something stands.</summary>
/// <param name="Item">Which record of the file it is, where a line has several. Otherwise 0.</param>
internal readonly record struct Place(string File, int Line, int Item = 0, bool IsRow = false)
{
    public override string ToString()
    {
        var line = IsRow ? $"{File} row {Line}" : $"{File} line {Line}";
        return Item > 0 ? $"{line} (record {Item})" : line;
    }

    public string With(Problem problem) => problem.Field is "" ? $"{this}: {problem}" : $"{this}, {problem}";
}
