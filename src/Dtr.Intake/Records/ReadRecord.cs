using System.Text;
using Dtr.Intake.Tables;
using NodaTime;

namespace Dtr.Intake.Records;

/// <summary>Where in a file something stands.</summary>
/// <param name="Item">Which record of the file it is, where a line has several. Otherwise 0.</param>
internal readonly record struct Place(string File, int Line, int Item = 0, bool IsRow = false)
{
    public override string ToString() =>
        $"{File} {(IsRow ? "row" : "line")} {Line}{(Item > 0 ? $" (record {Item})" : "")}";

    public string With(Problem problem) => $"{this}{(problem.Field is "" ? ":" : ",")} {problem}";
}

/// <summary>A record from a file, or why what stood there is none.</summary>
internal readonly record struct ReadRecord(Place Place, FactRecord? Record, Problem? Problem);

internal sealed record ReadOptions(
    DateTimeZone? Zone,
    Encoding? Encoding,
    Action<string> Warn,
    DateOrder? DateOrder = null,
    string? Sheet = null
)
{
    public ReadAdvice Advice { get; init; } = ReadAdvice.CommandLine;
}
