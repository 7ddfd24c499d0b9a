namespace Dtr.Web.Access;

internal static class RoleExtensions
{
    public static bool Grants(this Role role, Permission permission) =>
        permission switch
        {
            Permission.Read => role is Role.Reader or Role.Operator,
            Permission.Submit => role is Role.Ingest or Role.Operator,
            Permission.Operate => role is Role.Operator,
            _ => true,
        };
}
