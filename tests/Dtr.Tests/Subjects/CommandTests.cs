using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Subjects;

/// <summary>The built dtr, as a user runs it.</summary>
[Trait("Needs", "Processes")]
public sealed class CommandTests : NodePerTest
{
    [Fact]
    public async Task Send_applies_the_good_records_names_the_bad_and_exits_1()
    {
        var good = ContractJson.Of(Hire());
        var reserved = ContractJson.Of(Hire() with { FactId = "dtr:x" });
        var file = _scratch.Write("in.jsonl", $"{good}\n{{oops\n{reserved}\n");

        var sent = await _node.DtrAsync("send", file, "--json");

        Assert.Equal(1, sent.Exit);
        Assert.Equal("""{"applied":1,"stale":0,"duplicate":0,"rejected":2,"conflicts":0}""", sent.Out.Trim());
        Assert.Contains("in.jsonl line 2: the JSON is broken", sent.Error);
        Assert.Contains("in.jsonl line 3, factId:", sent.Error);
    }

    [Fact]
    public async Task A_missing_file_applies_nothing()
    {
        var file = _scratch.Write("in.jsonl", [Hire()]);
        var sent = await _node.DtrAsync("send", file, _scratch["missing"]);
        Assert.Equal(2, sent.Exit);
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
            var firstChange = await follow.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromSeconds(60));
            Assert.Contains("\"type\":\"activated\"", firstChange);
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

        var asJson = await _node.DtrAsync("history", "@x", "--json");
        Assert.Equal(["won", "superseded", "won"], asJson.Json.Select(item => (string)item["verdict"]));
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
    public async Task With_no_node_the_exit_code_is_3()
    {
        var status = await Shell.DtrAsync("status", "--timeout", "100ms", "--node", $"127.0.0.1:{FreePort.Next()}");
        Assert.Equal(3, status.Exit);
    }
}
