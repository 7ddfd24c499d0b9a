namespace Dtr.Core.Sources;

/// <summary>What the cluster has noted of a source that it runs. It outlasts a failover.</summary>
/// <param name="Since">When a node first ran the source.</param>
internal sealed record SourceWatch(string Source, DateTimeOffset Since)
{
    /// <summary>Why the last look at the source failed, in full sentences. Null if it did not.</summary>
    public string? Trouble { get; init; }

    /// <summary>The time of the last file that was skipped because it had the content of the last run.</summary>
    public DateTimeOffset? RepeatedAt { get; init; }

    /// <summary>The digest of the mapping with which a fetched file was last run.</summary>
    public string TriedMapping { get; init; } = "";

    /// <summary>The last approved run whose file was run again.</summary>
    public long? TriedApproval { get; init; }
}
