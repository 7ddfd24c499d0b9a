namespace Dtr.Web.Access;

/// <summary>A route's metadata, which <see cref="AccessControl"/> enforces.</summary>
internal sealed record RequiredPermission(Permission Permission)
{
    public bool NeedsToken => Permission is not (Permission.HealthCheck or Permission.None);
}
