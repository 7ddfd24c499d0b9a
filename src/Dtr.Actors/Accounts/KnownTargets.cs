using Dtr.Core.Formats;
using Dtr.Provisioning.Settings;

namespace Dtr.Actors.Accounts;

/// <summary>Finds the target that a request names, or says which there are.</summary>
internal static class KnownTargets
{
    public static TargetSettings Named(this IReadOnlyList<TargetSettings> targets, string name)
    {
        if (targets.FirstOrDefault(target => target.Name == name) is { } found)
        {
            return found;
        }

        var wayOut =
            targets.Count == 0
                ? "Add one under dtr.targets, in the node's --config file"
                : $"There is: {string.Join(", ", targets.Select(target => target.Name))}";
        throw new DtrException($"There is no target {Text.Quote(name)}. {wayOut}.");
    }

    public static TargetSettings NamedWithAccounts(this IReadOnlyList<TargetSettings> targets, string name)
    {
        var target = targets.Named(name);
        if (!target.Connector.HasAccounts)
        {
            throw new DtrException($"{Text.Quote(target.Name)} is a {target.Kind.Word}, which has no accounts.");
        }

        return target;
    }
}
