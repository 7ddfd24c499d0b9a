using System.Text.Json.Serialization;
using Dtr.Core.Imports;
using Dtr.Core.Sources;

namespace Dtr.Core.Operations;

/// <summary>What <c>dtr status</c> shows.</summary>
/// <param name="Backlog">Journal rows that are not yet in the derived tables.</param>
/// <param name="Overdue">Subjects with an action that should have fired by now.</param>
internal sealed record NodeStatus(
    string? NotReady,
    string Node,
    string Database,
    IReadOnlyList<ClusterMember> Members,
    long Subjects,
    long Backlog,
    long Overdue,
    ScheduledAction? NextDue,
    [property: JsonIgnore] IReadOnlyList<SourceImport> Imports
)
{
    [JsonPropertyOrder(-1)]
    public bool Ready => NotReady is null;

    public IReadOnlyList<SourceStatus> Sources => [.. Imports.Select(SourceStatus.Of)];

    /// <summary>Those in this node's settings. <see cref="Sources"/> has only those that have been imported.</summary>
    public IReadOnlyList<ConfiguredSource> ConfiguredSources { get; init; } = [];

    /// <summary>All that is wrong, whether or not it keeps the node from taking records.</summary>
    public IReadOnlyList<HealthProblem> Problems { get; init; } = [];
}

/// <param name="Status">Akka's word for it, such as <c>up</c>. It is only ever shown.</param>
internal sealed record ClusterMember(string Address, string Status, bool Reachable);

/// <summary>What operators see of a source's newest import.</summary>
/// <param name="ImportedAt">When an import last finished.</param>
/// <param name="Finished">False while the newest import runs, and after it was interrupted.</param>
internal sealed record SourceStatus(
    string Source,
    DateTimeOffset AsOf,
    DateTimeOffset? ImportedAt,
    bool Finished,
    long Rows,
    long Rejected
)
{
    public static SourceStatus Of(SourceImport import) =>
        new(import.Source, import.AsOf, import.ImportedAt, import.Finished, import.Rows, import.Rejected);
}
