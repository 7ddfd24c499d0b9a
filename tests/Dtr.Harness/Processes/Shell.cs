using System.Diagnostics;

namespace Dtr.Harness.Processes;

public static class Shell
{
    /// <summary>The repository's folder.</summary>
    public static readonly string Root = FindRoot(AppContext.BaseDirectory);

    /// <summary>The built dtr, of the same configuration as this assembly.</summary>
    public static readonly string[] Dtr =
    [
        "dotnet",
        Path.Combine(Root, "artifacts/bin/Dtr.Cli", new DirectoryInfo(AppContext.BaseDirectory).Name, "dtr.dll"),
    ];

    private static readonly TimeSpan LongestRun = TimeSpan.FromMinutes(11);

    public static Task<Finished> DtrAsync(params string[] arguments) => RunAsync([.. Dtr, .. arguments]);

    public static async Task<Finished> RunAsync(params string[] command)
    {
        using var process = Start(command);
        process.StandardInput.Close();
        return await FinishAsync(process);
    }

    public static async Task<Finished> FinishAsync(Process process)
    {
        // Both are read meanwhile, since a process stalls when either pipe is full.
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        try
        {
            await process.WaitForExitAsync().WaitAsync(LongestRun);
        }
        finally
        {
            process.Kill();
        }

        return new Finished(process.ExitCode, await output, await error);
    }

    public static Process Start(string[] command, IReadOnlyDictionary<string, string> environment = null)
    {
        if (Environment.GetEnvironmentVariable("DTR_TEST_QUICK") is not null)
        {
            throw new InvalidOperationException(
                $"A quick test may not start {command[0]}. Give it [Trait(\"Needs\", \"Processes\")]."
            );
        }

        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Dtr.Actors.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
