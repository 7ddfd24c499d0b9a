using Dtr.Actors;
using Dtr.Client.Imports;
using Dtr.Client.Operations;
using Dtr.Core.Imports;
using Dtr.Harness.Processes;
using Dtr.Intake.Sources;
using Dtr.Settings;
using Dtr.Tests.Support;

namespace Dtr.Tests.Sources;

/// <summary>A folder with a mapping, a settings file for the source <c>hr</c>, and a folder <c>drop</c>.</summary>
public abstract class SourceTest : IDisposable
{
    protected const string Map = "subject = id, start = start, missing = end, time-zone = UTC\n";
    protected const string Quickly = "every = 100ms, settle = 50ms";

    // SFTP and HTTP know only whole seconds.
    private readonly DateTimeOffset _now = DateTimeOffset.FromUnixTimeSeconds(
        DateTimeOffset.UtcNow.ToUnixTimeSeconds()
    );

    protected SourceTest()
    {
        Directory.CreateDirectory(Scratch["drop"]);
        Scratch.Write("hr.conf", Map);
    }

    protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Roster(int people) =>
        "id,start\n" + string.Concat(Enumerable.Range(0, people).Select(number => $"E{number},2020-01-06\n"));

    protected DateTimeOffset HoursAgo(double hours) => _now.AddHours(-hours);

    /// <summary>The file appears whole, and with its time.</summary>
    protected void Drop(string name, string text, double hoursAgo)
    {
        var staged = Scratch.Write("staged", text);
        File.SetLastWriteTimeUtc(staged, HoursAgo(hoursAgo).UtcDateTime);
        File.Move(staged, Scratch[$"drop/{name}"], overwrite: true);
    }

    protected void SetMapping(string text) =>
        File.Move(Scratch.Write("staged", text), Scratch["hr.conf"], overwrite: true);

    /// <summary>Oldest first, once there are this many and none is unfinished.</summary>
    private protected static async Task<List<ImportRun>> RunsAsync(HostedNode node, int count)
    {
        List<ImportRun> runs = [];
        await Wait.UntilAsync(async () =>
        {
            runs = await node.Client.GetRunsAsync("hr").Reverse().ToListAsync();
            return runs.Count >= count && runs[^1].Outcome != ImportOutcome.Unfinished;
        });
        Assert.Equal(count, runs.Count);
        return runs;
    }

    private protected static async Task<string> ProblemsAsync(HostedNode node)
    {
        var status = await node.Client.GetStatusAsync(default);
        return string.Join('\n', status.Problems.Select(problem => problem.Message));
    }

    private protected static Task ProblemAsync(HostedNode node, string text) =>
        Wait.UntilAsync(async () => (await ProblemsAsync(node)).Contains(text), what: text);

    private protected static Task NoProblemAsync(HostedNode node) =>
        Wait.UntilAsync(async () => await ProblemsAsync(node) is "");

    private protected static Task SeenAsync(HostedNode node, string name) =>
        Wait.UntilAsync(async () =>
            await node.NumberAsync($"SELECT count(*) FROM dtr_source_files WHERE name = '{name}'") == 1
        );

    protected string WriteSettings(string settings) =>
        Scratch.Write("node.conf", $"dtr.sources.hr {{\nmap = hr.conf\n{settings}\n}}");

    private protected Task<HostedNode> StartAsync(string settings) =>
        HostedNode.StartAsync(
            new DtrNodeOptions { DataFolder = Scratch["data"], ConfigFile = WriteSettings(settings) }
        );

    private protected SourceSettings ReadSettings(string settings)
    {
        var root = Section.RootIn(Scratch.Folder, Hocon.Load(WriteSettings(settings)), Hocon.Embedded("dtr.conf"));
        var source = SourceSettings.ReadAll(root.Child("dtr")).Single();
        root.Child("dtr").Child("sources").RejectUnknownKeys();
        return source;
    }

    private protected BoundedReader OpenReader(string settings)
    {
        var source = ReadSettings(settings);
        return new BoundedReader(source.Origin, source.Limits, TimeProvider.System);
    }

    /// <summary>Why the source cannot be listed.</summary>
    protected async Task<string> FailureAsync(string settings)
    {
        using var reader = OpenReader(settings);
        var fault = await Assert.ThrowsAsync<DtrException>(() => reader.ListAsync(default));
        return fault.Message;
    }
}
