using Dtr.Core.Formats;
using Dtr.Core.Sources;

namespace Dtr.Intake.Sources;

/// <summary>One version of a file, as far as that can be told without reading it.</summary>
/// <param name="Time">When it was last written, by its own account.</param>
internal sealed record ListedFile(string Name, long Bytes, DateTimeOffset Time)
{
    /// <summary>Its origin has made sure that it is no longer being written.</summary>
    public bool IsKnownWhole { get; init; }

    public string PrintableName => Text.Printable(Name);

    public SeenFile SeenWith(string sha256) => new(PrintableName, Time, sha256);
}
