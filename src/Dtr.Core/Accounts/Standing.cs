namespace Dtr.Core.Accounts;

// The numbers are on disk, and the names are on the wire.
internal enum AccountState
{
    /// <summary>There is no account.</summary>
    None = 0,
    Enabled = 1,
    Disabled = 2,
}

/// <summary>A subject's account at one target, as DTR last saw it.</summary>
/// <param name="Version">The subject's newest change at that time.</param>
internal sealed record Standing(string Subject, long Version, DateTimeOffset CheckedAt, AccountState State)
{
    /// <summary>The subject's own account, or else the one that is in doubt.</summary>
    public string? Account { get; init; }

    /// <summary>
    /// The subject's version when the account was last seen enabled. It is 0 once it has been seen disabled for a
    /// reason that DTR knows.
    /// </summary>
    public long EnabledVersion { get; init; }

    /// <summary>Someone else disabled it while the subject had access.</summary>
    public bool IsDisabledByOther { get; init; }

    /// <summary>The external id that DTR gave it. Some servers never show it again.</summary>
    public string? ExternalId { get; init; }

    /// <summary>The subject that the account names as manager, or will once that one has an account.</summary>
    public string? Manager { get; init; }

    /// <summary>What a scheduled comparison found, and left for an operator.</summary>
    public Drift? Drift { get; init; }

    /// <summary>This sighting, with what is to be remembered from the one before.</summary>
    public Standing After(Standing? earlier)
    {
        var same = earlier?.Account == Account ? earlier : null;
        var known = this with { ExternalId = ExternalId ?? same?.ExternalId };
        if (State == AccountState.Enabled)
        {
            return known with { EnabledVersion = Version, IsDisabledByOther = false };
        }

        // An operator's sync clears the version, and so overrules an attempt that was under way.
        var enabledVersion = same?.EnabledVersion ?? EnabledVersion;
        var isDisabledByOther = enabledVersion > 0 && (IsDisabledByOther || same?.IsDisabledByOther == true);
        return known with
        {
            EnabledVersion = isDisabledByOther ? enabledVersion : 0,
            IsDisabledByOther = isDisabledByOther,
        };
    }
}
