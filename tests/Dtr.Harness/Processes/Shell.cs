using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Dtr.Harness.Processes;

public sealed record Finished(int Exit, string Out, string Error)
{
    public List<JsonNode> Json =>
        [.. Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line))];

    public Finished Succeeded() => Exit == 0 ? this : throw new InvalidOperationException($"Exit {Exit}: {Error}{Out}");
}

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

    public static Task<Finished> DtrAsync(params string[] arguments) => RunAsync([.. Dtr, .. arguments]);

    public static async Task<Finished> RunAsync(params string[] command)
    {
        using var process = Start(command);
        process.StandardInput.Close();
        return await FinishAsync(process);
    }

    public static async Task<Finished> FinishAsync(Process process)
    {
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        try
        {
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(10));
        }
        finally
        {
            process.Kill();
        }

        return new(process.ExitCode, await output, await error);
    }

    public static Process Start(string[] command, IReadOnlyDictionary<string, string> environment = null)
    {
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
