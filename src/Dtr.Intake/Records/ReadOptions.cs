using System.Text;
using Dtr.Core.Imports;
using NodaTime;

namespace Dtr.Intake.Records;

/// <summary>What the user has said about a file of records.</summary>
/// <param name="Zone">The zone of times that have no offset. Without it, they are rejected.</param>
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
