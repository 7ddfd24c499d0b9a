using System.Text.Json.Serialization;

namespace Dtr.Core.Sources;

/// <summary>A source in a node's settings, whether or not it has been imported yet.</summary>
/// <param name="From">Where its files are fetched, without any secret. Null if it takes uploads only.</param>
internal sealed record ConfiguredSource(string Source, string? From)
{
    /// <summary>Null if the source may be quiet for any time.</summary>
    [JsonIgnore]
    public TimeSpan? QuietAfter { get; init; }
}
