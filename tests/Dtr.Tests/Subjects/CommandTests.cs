using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Subjects;

/// <summary>The built dtr, as a user runs it.</summary>
public sealed class CommandTests : NodePerTest
{
    [Fact]
    public async Task Send_applies_the_good_records_names_the_bad_and_exits_1()
    {
        var file = _scratch.Write(
            "in.jsonl",
            $"{ContractJson.Of(Hire())}\n{{oops\n{ContractJson.Of(Hire() with { FactId = "dtr:x" })}\n"
        );
        var sent = await _node.DtrAsync("send", file, "--json");
        Assert.Equal(
            (1, """{"applied":1,"stale":0,"duplicate":0,"rejected":2,"conflicts":0}"""),
            (sent.Exit, sent.Out.Trim())
        );
        Assert.Contains("in.jsonl line 2: the JSON is broken", sent.Error);
        Assert.Contains("in.jsonl line 3, factId:", sent.Error);
    }

    [Fact]
    public async Task A_missing_file_applies_nothing()
    {
        Assert.Equal(2, (await _node.DtrAsync("send", _scratch.Write("in.jsonl", [Hire()]), _scratch["missing"])).Exit);
        Assert.Null(await _node.Client.GetStateAsync("E1"));
    }

    [Fact]
    public async Task A_pipe_that_stays_open_is_sent_as_it_comes_and_follow_prints_as_it_happens()
    {
        using var follow = Shell.Start([.. Shell.Dtr, "changes", "--follow", "--json", "--node", _node.Address]);
        try
        {
            using var send = Shell.Start([.. Shell.Dtr, "send", "-", "--node", _node.Address]);
            await send.StandardInput.WriteLineAsync(ContractJson.Of(Hire()));
            Assert.Contains(
                "\"type\":\"activated\"",
                await follow.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromSeconds(60))
            );
            send.StandardInput.Close();
            Assert.StartsWith("1 applied", (await Shell.FinishAsync(send)).Out);
        }
        finally
        {
            follow.Kill();
        }
    }

    [Fact]
    public async Task History_explains_and_users_text_cannot_steer_the_terminal()
    {
        await _node.SendAsync(
            Hire("@x").With("name", "\e[2J[red]"),
            Exit(Day(5), "@x"),
            Exit(Day(5), "@x").MovedTo(Day(6))
        );
        var history = (await _node.DtrAsync("history", "@x")).Succeeded().Out;
        Assert.Contains("superseded by exit-2", history);
        Assert.Contains(@"name=\u001b[2J[red]", history);
        Assert.Equal(
            ["won", "superseded", "won"],
            (await _node.DtrAsync("history", "@x", "--json")).Json.Select(item => (string)item["verdict"])
        );
    }

    [Theory]
    [InlineData(0, "", "status")]
    [InlineData(0, "", "verify")]
    [InlineData(1, "no subject \"nobody\"", "show", "nobody")]
    [InlineData(2, "--at: \"soon\" is not a time", "export", "--at", "soon")]
    [InlineData(2, "is not a cursor", "changes", "--after", "x")]
    [InlineData(2, "--reason", "hold", "E1")]
    public async Task Exit_codes_follow_the_contract(int exit, string message, params string[] command)
    {
        var result = await _node.DtrAsync(command);
        Assert.Equal(exit, result.Exit);
        Assert.Contains(message, result.Error);
    }

    [Fact]
    public async Task With_no_node_the_exit_code_is_3() =>
        Assert.Equal(
            3,
            (await Shell.DtrAsync("status", "--timeout", "100ms", "--node", $"127.0.0.1:{FreePort.Next()}")).Exit
        );

    [Fact]
    public async Task Serve_refuses_in_one_line()
    {
        await RefusedAsync("Another node is using", "--data", _scratch["data"]);
        await RefusedAsync("already in use", "--data", _scratch["b"], "--listen", _node.Address);
        await RefusedAsync("with --http", "--data", _scratch["b"], "--http", _node.Address);
        await RefusedAsync("cannot be written", "--data", Path.Combine(_scratch.Write("file", ""), "data"));
        await RefusedAsync(
            "dtr.pasivate-after is unknown",
            "--data",
            _scratch["b"],
            "--config",
            _scratch.Write("a.conf", "dtr.pasivate-after = 1s")
        );
        await RefusedAsync(
            "b.conf line 1: this { is never closed",
            "--data",
            _scratch["b"],
            "--config",
            _scratch.Write("b.conf", "dtr { passivate-after = 1s")
        );

        static async Task RefusedAsync(string message, params string[] flags)
        {
            await using var node = NodeProcess.Launch(flags);
            Assert.Equal(2, await node.ExitAsync());
            Assert.Contains(message, Assert.Single(node.Log.Split('\n')));
        }
    }

    [Fact]
    public async Task In_a_terminal_the_demo_leaves_its_console_up_until_it_is_interrupted()
    {
        // A shell's background job ignores Ctrl-C, and so would a demo that such a test run started.
        using var demo = Shell.Start(
            [
                "env",
                "--default-signal=INT",
                "script",
                "--quiet",
                "--return",
                "--command",
                $"exec {string.Join(' ', Shell.Dtr.Select(word => $"'{word}'"))} demo",
                "/dev/null",
            ],
            new Dictionary<string, string> { ["NO_COLOR"] = "1" }
        );
        string line;
        while ((line = await demo.StandardOutput.ReadLineAsync()) is not null && !line.Contains("For a long story")) { }

        using var http = new HttpClient();
        Assert.Contains("Superseded", await http.GetStringAsync(line.Split(' ')[^1]));
        await demo.StandardInput.WriteAsync('\u0003');
        Assert.Contains("Stopped", (await Shell.FinishAsync(demo)).Succeeded().Out);
    }

    [Fact]
    public async Task The_demo_tells_its_story_and_exits()
    {
        var story = (await Shell.DtrAsync("demo")).Succeeded().Out;
        Assert.All(
            ["duplicate", "superseded by", "cancelled by", "fired by itself", "replays to the same state"],
            part => Assert.Contains(part, story)
        );
    }
}
