using Dtr.Harness.Processes;

namespace Dtr.Benchmarks.Contenders;

/// <summary>A version of dtr.</summary>
/// <param name="Prefix">What the names of its figures begin with.</param>
internal sealed record Build(string Prefix, string[] Command)
{
    public static readonly Build Current = new("", Shell.Dtr);

    public static async Task<Build> LastReleaseAsync() => new("release, ", await ReleasedBuild.All[^1].CommandAsync());
}
