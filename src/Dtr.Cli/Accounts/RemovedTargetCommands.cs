using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

/// <summary>What an operator can do with a target that the settings no longer name.</summary>
internal static class RemovedTargetCommands
{
    private const string Removed = "The target that dtr.targets no longer names";

    private static readonly Argument<string> Old = new("OLD") { Description = Removed };
    private static readonly Argument<string> New = new("NEW") { Description = "Its name now" };
    private static readonly Argument<string> Name = new("NAME") { Description = Removed };

    public static Command Move()
    {
        var command = new Command("move", "Give a renamed target's backlog to its new name") { Old, New };
        return command.Asks(Commands.WriteTimeout, MoveAsync);
    }

    public static Command Drop()
    {
        var command = new Command("drop", "Give up a removed target's backlog and links") { Name };
        return command.Asks(Commands.WriteTimeout, DropAsync);
    }

    private static async Task<Exit> MoveAsync(Invocation invocation, DtrClient client)
    {
        var old = invocation.Get(Old);
        var target = await client.MoveTargetAsync(old, invocation.Get(New));
        var backlog = Text.Count(target.Backlog, "change");
        var sentence = $"Moved {old} to {target.Name}, which has {backlog} waiting. Follow it with dtr targets.";
        invocation.Out.Result(target, sentence);
        return Exit.Done;
    }

    private static async Task<Exit> DropAsync(Invocation invocation, DtrClient client)
    {
        var name = invocation.Get(Name);
        await client.DropTargetAsync(name);
        var sentence =
            $"Dropped {name}. What waited for it will never be delivered, and its accounts stay as they are.";
        invocation.Out.Result(new DropResult(name), sentence);
        return Exit.Done;
    }

    private sealed record DropResult(string Dropped);
}
