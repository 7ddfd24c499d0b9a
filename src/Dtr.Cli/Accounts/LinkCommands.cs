using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

/// <summary>The commands by which an operator settles whose account is whose.</summary>
internal static class LinkCommands
{
    private static readonly Option<string> Target = new("--target")
    {
        HelpName = "NAME",
        Description = "The target that has the account",
        Required = true,
    };

    private static readonly Option<string> Account = Flags.Text("--account", "ID", "The target's id for the account");

    private static readonly Option<string> From = Flags.Text("--from", "SUBJECT", "Take over this subject's account");

    private static readonly Option<string> ForeignAccount = Flags.Text(
        "--account",
        "ID",
        "The target's id for the account. Default: the linked one, or else the one in doubt"
    );

    public static Command Link()
    {
        var command = new Command("link", "Say that an account is this subject's")
        {
            Flags.Subject,
            Target,
            Account,
            From,
        };
        return command.Asks(Commands.WriteTimeout, LinkAsync);
    }

    public static Command Unlink()
    {
        var command = new Command("unlink", "Say that an account is not this subject's")
        {
            Flags.Subject,
            Target,
            ForeignAccount,
        };
        return command.Asks(Commands.WriteTimeout, UnlinkAsync);
    }

    private static Task<Exit> LinkAsync(Invocation invocation, DtrClient client)
    {
        var order = new LinkOrder(invocation.Get(Flags.Subject), invocation[Target] ?? "", client.Name, Links: true)
        {
            Account = invocation[Account],
            From = invocation[From],
        };
        return DecideAsync(invocation.Out, client, order);
    }

    private static Task<Exit> UnlinkAsync(Invocation invocation, DtrClient client)
    {
        var order = new LinkOrder(invocation.Get(Flags.Subject), invocation[Target] ?? "", client.Name, Links: false)
        {
            Account = invocation[ForeignAccount],
        };
        return DecideAsync(invocation.Out, client, order);
    }

    private static async Task<Exit> DecideAsync(Terminal terminal, DtrClient client, LinkOrder order)
    {
        await client.RequireSubjectAsync(order.Subject);
        if (order.From is { } from)
        {
            await client.RequireSubjectAsync(from);
        }

        var account = await client.DecideLinkAsync(order);
        var verb = order.Links ? "is now linked to" : "is now unlinked from";
        var sentence =
            $"The account {Text.Quote(account)} in {order.Target} {verb} {Text.Quote(order.Subject)}. "
            + "The account has not changed yet. Follow it with dtr accounts.";
        terminal.Result(new LinkResult(order.Subject, order.Target, account, order.Links), sentence);
        return Exit.Done;
    }
}
