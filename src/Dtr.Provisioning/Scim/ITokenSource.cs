using Dtr.Settings;

namespace Dtr.Provisioning.Scim;

/// <summary>Where a SCIM target's bearer token comes from.</summary>
internal interface ITokenSource
{
    /// <summary>Whether it is worth asking for another token when one is refused.</summary>
    bool CanRenew { get; }

    /// <param name="refused">A token that the target has just answered with 401 or 403.</param>
    Task<string> GetAsync(string? refused, CancellationToken cancellation);
}

/// <summary>The token that the settings name.</summary>
internal sealed class FixedTokenSource(Secret token) : ITokenSource
{
    public bool CanRenew => false;

    public Task<string> GetAsync(string? refused, CancellationToken cancellation) => Task.FromResult(token.Read()[0]);
}
