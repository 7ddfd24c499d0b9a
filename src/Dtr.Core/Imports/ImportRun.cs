using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace Dtr.Core.Imports;

/// <summary>An entry in the log of imports. The file itself is never stored.</summary>
internal sealed record ImportRun : ImportSummary
{
    /// <summary>Who runs the files that the node fetches.</summary>
    public const string ByNode = "node";

    public ImportRun() { }

    [SetsRequiredMembers]
    public ImportRun(ImportSummary summary)
        : base(summary) => Attributes = null;

    /// <summary>Random. Writing a run with the same token again replaces it.</summary>
    [JsonIgnore]
    public long Token { get; init; }

    public string By { get; init; } = "";

    /// <summary>When the node first heard of the run.</summary>
    public DateTimeOffset At { get; init; }

    public string File { get; init; } = "";

    /// <summary>When the file was last written, if the node fetched it.</summary>
    public DateTimeOffset? FileTime { get; init; }

    /// <summary>Empty if the file could not be read to its end.</summary>
    public string Sha256 { get; init; } = "";

    public Signature? Approved { get; init; }

    public Signature? Dismissed { get; init; }
}

/// <summary>An operator's word on a run.</summary>
internal sealed record Signature(string By, DateTimeOffset At);

// The numbers are on disk.
internal enum RunLineKind
{
    Warning = 0,
    Rejected = 1,
    NeedsAttention = 2,
    Lose = 3,
    Gain = 4,
    Attribute = 5,
}

/// <summary>A rejected row, a warning, or a part of the plan.</summary>
/// <param name="Subject">Null if it is about nobody in particular, or the id could not be read.</param>
internal sealed record RunLine(RunLineKind Kind, string? Subject, string Message);

internal sealed record RunDetails(ImportRun Run, IReadOnlyList<RunLine> Lines);
