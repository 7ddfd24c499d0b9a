namespace Dtr.Core.Accounts;

/// <summary>How an account came to be a subject's. The numbers are on disk.</summary>
internal enum LinkOrigin
{
    /// <summary>It was there, with the subject's id or name.</summary>
    Found = 0,

    Created = 1,

    /// <summary>An operator or <c>former-id</c> said so. That holds whatever id the account still carries.</summary>
    Decided = 2,
}

internal sealed record AccountLink(string Account, LinkOrigin Origin);

/// <summary>An operator's word on whose account is whose.</summary>
/// <param name="Links">False if the account is not the subject's.</param>
internal sealed record LinkOrder(string Subject, string Target, string By, bool Links)
{
    /// <summary>To unlink, null means the linked account, or else the one that is in doubt.</summary>
    public string? Account { get; init; }

    /// <summary>The subject whose account is to be linked, in place of <see cref="Account"/>.</summary>
    public string? From { get; init; }
}
