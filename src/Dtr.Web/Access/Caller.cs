namespace Dtr.Web.Access;

/// <summary>Who is calling.</summary>
internal sealed record Caller(string Name, Role Role, bool IsSignedIn)
{
    /// <summary>Everyone who reaches a node that has no tokens.</summary>
    public static Caller Local { get; } = new("http", Role.Operator, IsSignedIn: false);

    /// <summary>Reads the tokens again, so that a request that lasts can end when its token is withdrawn.</summary>
    public Func<bool> IsStillValid { get; init; } = () => true;

    public TokenScope Scope { get; init; } = TokenScope.Everything;

    public bool May(Permission permission) => Role.Grants(permission);
}
