using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>Why an account is taken to be a subject's.</summary>
internal enum Basis
{
    Link,
    ExternalId,
    Match,
    FormerId,
}

/// <summary>Why it cannot be said that a subject's accounts are as they should be.</summary>
/// <param name="Cause">It may hold attribute values, so it is stored and never logged.</param>
/// <param name="Account">The one that it is about, if there is one.</param>
internal sealed record Doubt(string Cause, Account? Account)
{
    public const string LinkOrUnlink = "run dtr link if it is this person's, and otherwise dtr unlink";

    /// <summary>False if it passes by itself, once another subject has been delivered.</summary>
    public bool NeedsPerson { get; init; } = true;
}

/// <summary>Which accounts are a subject's.</summary>
/// <param name="Own">Null if it has none, or that is in doubt.</param>
internal sealed record Correlation(Account? Own, Basis Basis)
{
    public static readonly Correlation None = new(Own: null, Basis.Link);

    /// <summary>For a leaver, the other accounts that carry its id.</summary>
    public IReadOnlyList<Account> Others { get; init; } = [];

    /// <summary>Several leavers had its name. It is disabled for each, and linked to none.</summary>
    public bool IsShared { get; init; }

    public Doubt? Doubt { get; init; }

    public static Correlation InDoubt(string cause, Account? account) =>
        None with
        {
            Doubt = new Doubt(cause, account),
        };

    /// <summary>The subject's link from now on.</summary>
    public AccountLink? LinkAfter(AccountLink? before)
    {
        if (Own is null)
        {
            return Doubt?.Account is { } doubted && doubted.Id == before?.Account ? before : null;
        }

        return Basis switch
        {
            Basis.Link => before,
            Basis.FormerId => new AccountLink(Own.Id, LinkOrigin.Decided),
            _ => IsShared ? null : new AccountLink(Own.Id, LinkOrigin.Found),
        };
    }
}
