namespace Dtr.Core.Imports;

// The numbers are on disk.
internal enum ImportOutcome
{
    /// <summary>It is storing its records, or was cut off while it did.</summary>
    Unfinished = 0,

    /// <summary>The plan's records, if it has any, were submitted.</summary>
    Applied = 1,

    /// <summary>The guard stopped the import, or would if it were no dry run. Nothing was applied.</summary>
    Stopped = 2,

    /// <summary>The file could not be read, or may not follow its source's last. Nothing was applied.</summary>
    Refused = 3,

    /// <summary>A dry run that the guard would let pass.</summary>
    Previewed = 4,
}

/// <summary>What an import did or would do. Its JSON is the last line of <c>dtr import --json</c>.</summary>
internal record ImportSummary
{
    /// <summary>Its number in the log of runs. Null for a dry run.</summary>
    public long? Id { get; init; }

    public required string Source { get; init; }

    /// <summary>When the export was made.</summary>
    public required DateTimeOffset AsOf { get; init; }

    public ImportOutcome Outcome { get; init; }

    /// <summary>How many the export has, rejected ones too.</summary>
    public long Rows { get; init; }

    public long Rejected { get; init; }

    public long Missing { get; init; }

    /// <summary>People for whom there are records.</summary>
    public long Changed { get; init; }

    public long Records { get; init; }

    public long Applied { get; init; }

    public long Deactivations { get; init; }

    public long Reactivations { get; init; }

    public long Activations { get; init; }

    public long Clearings { get; init; }

    /// <summary>Warnings that someone must look into, since a person may have the wrong access.</summary>
    public long NeedAttention { get; init; }

    /// <summary>Why it was stopped or refused.</summary>
    public string? Cause { get; init; }

    /// <summary>Null in the log of runs, which has them among a run's lines.</summary>
    public IReadOnlyList<AttributeChanges>? Attributes { get; init; }
}

/// <summary>How an import changes one attribute of people who were known before.</summary>
/// <param name="Emptied">Those of the changed who are left without it.</param>
internal sealed record AttributeChanges(
    string Name,
    long Changed,
    long Emptied,
    IReadOnlyList<AttributeExample> Examples
);

internal sealed record AttributeExample(string Subject, string? From, string? To);
