using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Delivery;

/// <summary>What one attempt has seen and done so far. It outlasts a failure halfway.</summary>
internal sealed class AccountReport(AccountLink? link)
{
    /// <summary>The subject's link as the database has it.</summary>
    public AccountLink? StoredLink { get; set; } = link;

    /// <summary>The subject's link from now on.</summary>
    public AccountLink? Link { get; set; } = link;

    /// <summary>Null until the attempt knows which account is the subject's.</summary>
    public Standing? Standing { get; set; }

    /// <summary>The account that the attempt took for the manager's.</summary>
    public string? ManagerAccount { get; set; }

    /// <summary>Each has been seen to take effect.</summary>
    public List<Deed> Deeds { get; } = [];
}

internal sealed record Deed(AccountAction Action, string Account, DateTimeOffset At);
