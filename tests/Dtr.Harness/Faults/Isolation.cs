using System.Diagnostics;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>
/// With root, the whole run moves into a network namespace of its own, so the machine's network is never touched.
/// </summary>
internal static class Isolation
{
    private const string Variable = "DTR_HARNESS_ISOLATED";

    public static bool IsInside => Environment.GetEnvironmentVariable(Variable) == "1";

    public static async Task<bool> CanEnterAsync()
    {
        var isSettled = Environment.GetEnvironmentVariable(Variable) is not null;
        if (isSettled || !Environment.IsPrivilegedProcess || !OperatingSystem.IsLinux())
        {
            return false;
        }

        var trial = await Shell.RunAsync("unshare", "--net", "true");
        return trial.Exit == 0;
    }

    /// <summary>Runs this program again in a new namespace, and returns its exit code.</summary>
    public static async Task<int> RunHarnessInsideAsync(string[] arguments, CancellationToken cancellation)
    {
        var harness = typeof(Isolation).Assembly.Location;
        var start = new ProcessStartInfo("unshare", ["--net", "dotnet", harness, .. arguments]);
        start.Environment[Variable] = "1";

        using var inner = Process.Start(start);
        await using var stop = cancellation.Register(inner.Kill);
        await inner.WaitForExitAsync(CancellationToken.None);
        return inner.ExitCode;
    }
}
