namespace Dtr.Core.Accounts;

/// <summary>An operator's request to compare a target's accounts with their subjects, and how it stands.</summary>
internal sealed record SyncJob
{
    /// <summary>Stays the same when the request is retried.</summary>
    public long Id { get; init; }

    public bool DryRun { get; init; }

    public long? AllowDeactivations { get; init; }

    public long? AllowReactivations { get; init; }

    public bool Done { get; init; }

    /// <summary>Why the accounts could not be listed.</summary>
    public string? Failure { get; init; }

    /// <summary>What the mass-change guard objected to. With any, nothing was applied.</summary>
    public IReadOnlyList<string> Stops { get; init; } = [];

    public long Subjects { get; init; }

    public long Accounts { get; init; }
}

/// <summary>A job, and once it is done, a page of the drift that it found.</summary>
internal sealed record SyncProgress(SyncJob Job, Page<Drift> Drift);
