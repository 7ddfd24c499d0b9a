namespace Dtr.Core.Imports;

internal enum SourceKind
{
    Roster,
    ActionLog,
}

/// <summary>A source's newest import.</summary>
/// <param name="AsOf">When the export was made.</param>
/// <param name="Run">Random. It tells this import from another of the same source that runs at the same time.</param>
internal sealed record SourceImport(string Source, SourceKind Kind, DateTimeOffset AsOf, long Run)
{
    /// <summary>False while the import runs, and after it was interrupted.</summary>
    public bool Finished { get; init; }

    /// <summary>When an import of this source last finished. The node sets it.</summary>
    public DateTimeOffset? ImportedAt { get; init; }

    public long Rows { get; init; }

    public long Rejected { get; init; }
}

/// <summary>What a node holds for a source, and the guard that the source's imports must pass.</summary>
/// <param name="LastImport">Null if the source has never been imported.</param>
internal sealed record SourceState(SourceImport? LastImport, MassChangeGuard Guard)
{
    public SourceMemory Memory { get; init; } = SourceMemory.None;

    /// <summary>The stopped run whose file may pass the guard, if an operator has approved one.</summary>
    public ImportRun? Approval { get; init; }

    /// <summary>False for a node of format 1.</summary>
    public bool KeepsLog { get; init; } = true;
}

/// <summary>Makes an import its source's newest, unless another has taken the source since the expected run.</summary>
/// <param name="Memory">Null leaves it as it is.</param>
internal sealed record SourceUpdate(SourceImport Import, SourceMemory? Memory, long ExpectedRun);
