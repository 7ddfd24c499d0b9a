using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class RetryCommand
{
    public static Command Create()
    {
        var command = new Command("retry", "Resume a paused target, and try its failures again now")
        {
            TargetsCommand.Name,
        };
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var target = await client.RetryTargetAsync(invocation.Get(TargetsCommand.Name));
        var backlog = Text.Count(target.Backlog, "change");
        var sentence = $"Trying {target.Name} again, with {backlog} waiting. Follow it with dtr targets.";
        invocation.Out.Result(target, sentence);
        return Exit.Done;
    }
}
