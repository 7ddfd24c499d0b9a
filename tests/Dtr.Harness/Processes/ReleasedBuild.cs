using System.ComponentModel;

namespace Dtr.Harness.Processes;

/// <summary>A released dtr. It is built once from the repository's history, and kept in artifacts/releases.</summary>
public sealed class ReleasedBuild
{
    private static readonly string Cache = Path.Combine(Shell.Root, "artifacts", "releases");

    private readonly string _commit;
    private readonly string _folder;
    private readonly Lazy<Task> _building;

    private ReleasedBuild(string name, string commit)
    {
        Name = name;
        _commit = commit;
        _folder = Path.Combine(Cache, commit);
        _building = new(BuildUnlessCachedAsync);
    }

    /// <summary>The releases that the current build must stay compatible with. Add each new one here.</summary>
    public static IReadOnlyList<ReleasedBuild> All { get; } =
    [new("format 1", "c8863fd78ab16eaa5ae23dd3c6632bc03b3cf4f5")];

    public string Name { get; }

    private string Program => Path.Combine(_folder, "dtr.dll");

    public static ReleasedBuild Named(string name) => All.Single(release => release.Name == name);

    /// <summary>Why this checkout cannot build the release, or null if it can.</summary>
    public async Task<string> WhyUnavailableAsync()
    {
        if (!Path.Exists(Path.Combine(Shell.Root, ".git")))
        {
            return $"The release \"{Name}\" is built from git history, and this copy of the source has none.";
        }

        try
        {
            var lookup = await GitAsync("cat-file", "-e", $"{_commit}^{{commit}}");
            if (lookup.Exit == 0)
            {
                return null;
            }

            return $"The release \"{Name}\" is commit {_commit}, which git does not find here. "
                + $"In a shallow clone, run git fetch --unshallow. {lookup.Error.Trim()}";
        }
        catch (Win32Exception)
        {
            return $"The release \"{Name}\" is built from git history, and git is not installed.";
        }
    }

    /// <summary>What runs the released dtr, as <see cref="Shell.Dtr"/> runs the current one.</summary>
    public async Task<string[]> CommandAsync()
    {
        await _building.Value;
        return ["dotnet", Program];
    }

    private static Task<Finished> GitAsync(params string[] arguments) =>
        Shell.RunAsync(["git", "-C", Shell.Root, .. arguments]);

    // A build gets its final name by one rename, so the cache never holds half of one.
    private async Task BuildUnlessCachedAsync()
    {
        if (Directory.Exists(_folder))
        {
            return;
        }

        var unfinished = Directory.CreateDirectory($"{_folder}.unfinished-{Guid.NewGuid():N}").FullName;
        try
        {
            await BuildAsync(unfinished);
            Directory.Move(unfinished, _folder);
        }
        catch (IOException) when (Directory.Exists(_folder))
        {
            // Another test run finished the same build first.
        }
        finally
        {
            if (Directory.Exists(unfinished))
            {
                Directory.Delete(unfinished, recursive: true);
            }
        }
    }

    // The source is unpacked outside the checkout, where neither version's build settings or formatter sees the other.
    private async Task BuildAsync(string output)
    {
        using var source = new Scratch();
        var archive = source["source.tar"];
        (await GitAsync("archive", "--output", archive, _commit)).Succeeded();
        (await Shell.RunAsync("tar", "-xf", archive, "-C", source.Folder)).Succeeded();

        // A warning that a later SDK adds must not break a release, which can no longer be changed.
        var build = await Shell.RunAsync(
            "dotnet",
            "build",
            source["src/Dtr.Cli"],
            "--configuration",
            "Release",
            "--output",
            output,
            "--disable-build-servers",
            "-p:RunAnalyzers=false",
            "-p:TreatWarningsAsErrors=false",
            "-p:NuGetAudit=false"
        );
        build.Succeeded();
    }
}
