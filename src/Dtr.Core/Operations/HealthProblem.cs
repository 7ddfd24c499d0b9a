using System.Text.Json.Serialization;

namespace Dtr.Core.Operations;

// The names are on the wire, in JSON, and in a metric's label.
internal enum ProblemKind
{
    /// <summary>A client's reading of a kind that a newer node has added.</summary>
    Unknown = 0,
    DatabaseUnavailable,
    JournalUnusable,
    ClockWrong,
    PeerUnfit,
    WorkerStalled,
    ProjectorBehind,
    TimersLate,
    SubjectSetAside,
    DatabaseWentBack,
    CertificateExpiring,
    RequestsFailing,
    FiguresUnreadable,
    ImportNeedsAttention,
    SourceNeedsAttention,
}

/// <summary>Something that an operator should know about a node or its cluster.</summary>
/// <param name="Message">Full sentences with the cause, for people. The wording may change.</param>
internal sealed record HealthProblem(ProblemKind Kind, string Message)
{
    /// <summary>Names the problem in a few words that stay the same for as long as it lasts.</summary>
    [JsonIgnore]
    public string Title { get; init; } = "";
}
