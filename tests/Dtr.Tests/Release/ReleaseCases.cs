using Dtr.Harness.Processes;

namespace Dtr.Tests.Release;

public enum DatabaseKind
{
    Sqlite,
    Postgres,
}

/// <summary>The cases of the theories that run against every release in <see cref="ReleasedBuild.All"/>.</summary>
public static class ReleaseCases
{
    public static TheoryData<string> EachRelease => [.. ReleasedBuild.All.Select(release => release.Name)];

    public static TheoryData<string, DatabaseKind> EachReleaseAndDatabase
    {
        get
        {
            var cases = new TheoryData<string, DatabaseKind>();
            foreach (var release in ReleasedBuild.All)
            {
                cases.Add(release.Name, DatabaseKind.Sqlite);
                cases.Add(release.Name, DatabaseKind.Postgres);
            }

            return cases;
        }
    }
}
