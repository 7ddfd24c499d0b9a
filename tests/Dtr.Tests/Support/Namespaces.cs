using Dtr.Harness.Processes;

namespace Dtr.Tests.Support;

/// <summary>Linux namespaces, which give a node a disk or a network of its own.</summary>
internal static class Namespaces
{
    /// <param name="kind">A flag of unshare, like --net.</param>
    public static async Task<bool> CanCreateAsync(string kind)
    {
        if (!Environment.IsPrivilegedProcess || !OperatingSystem.IsLinux())
        {
            return false;
        }

        var trial = await Shell.RunAsync("unshare", kind, "true");
        return trial.Exit == 0;
    }
}
