using Dtr.Harness.Processes;

namespace Dtr.Tests.Demo;

[Trait("Needs", "Processes")]
public sealed class DemoTests
{
    private const char CtrlC = '\u0003';

    [Fact]
    public async Task The_demo_tells_its_story_and_exits()
    {
        var story = (await Shell.DtrAsync("demo")).Succeeded().Out;
        Assert.All(
            ["duplicate", "superseded by", "cancelled by", "fired by itself", "replays to the same state"],
            part => Assert.Contains(part, story)
        );
    }

    [Fact]
    public async Task In_a_terminal_the_demo_leaves_its_console_up_until_it_is_interrupted()
    {
        var noColour = new Dictionary<string, string> { ["NO_COLOR"] = "1" };
        using var demo = Shell.Start(InTerminal([.. Shell.Dtr, "demo"]), noColour);
        var invitation = await ReadUntilAsync(demo.StandardOutput, "For a long story");
        var page = invitation.Split(' ')[^1];

        using var http = new HttpClient();
        Assert.Contains("Superseded", await http.GetStringAsync(page));

        await demo.StandardInput.WriteAsync(CtrlC);
        var finished = await Shell.FinishAsync(demo);
        Assert.Contains("Stopped", finished.Succeeded().Out);
    }

    private static string[] InTerminal(string[] command)
    {
        var quoted = string.Join(' ', command.Select(word => $"'{word}'"));
        string[] script = ["script", "--quiet", "--return", "--command", $"exec {quoted}", "/dev/null"];

        // A shell's background job ignores Ctrl-C, and so would a demo that such a test run started.
        return ["env", "--default-signal=INT", .. script];
    }

    private static async Task<string> ReadUntilAsync(StreamReader output, string text)
    {
        while (await output.ReadLineAsync() is { } line)
        {
            if (line.Contains(text))
            {
                return line;
            }
        }

        throw new EndOfStreamException($"No line has \"{text}\".");
    }
}
