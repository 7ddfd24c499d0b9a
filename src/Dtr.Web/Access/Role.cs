namespace Dtr.Web.Access;

/// <summary>What a token is for. <see cref="RoleExtensions.Grants"/> gives the permissions of each.</summary>
internal enum Role
{
    Reader,
    Ingest,
    Operator,
}
