using Akka.Configuration;
using Dtr.Intake.Sources;
using Dtr.Settings;

namespace Dtr.Actors.Sources;

/// <summary>
/// A node has a cluster role for each source in its settings, and a source runs on the oldest node with its role. The
/// oldest of all may be of a release that runs no sources, or may not have been given this one yet.
/// </summary>
internal static class SourceRoles
{
    private const string Setting = "akka.cluster.roles";

    /// <summary>Also the name of the source's singleton, so it can never change.</summary>
    public static string Of(SourceSettings source) => $"source-{Uri.EscapeDataString(source.Name)}";

    /// <param name="users">The user's settings, whose roles are kept.</param>
    public static Config ToConfig(IReadOnlyList<SourceSettings> sources, Config users)
    {
        if (sources.Count == 0)
        {
            return Config.Empty;
        }

        var roles = users.GetStringList(Setting, []).Union(sources.Select(Of));
        return $"{Setting} = [{string.Join(", ", roles.Select(Hocon.Quote))}]";
    }
}
