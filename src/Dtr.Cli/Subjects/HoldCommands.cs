using Dtr.Cli.Accounts;
using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Core.Explanations;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Subjects;

/// <summary>The commands that place an operator's hold and lift it.</summary>
internal static class HoldCommands
{
    private static readonly Option<string> HoldReason = new("--reason")
    {
        HelpName = "TEXT",
        Description = "Why access is stopped. It stays in the history",
        Required = true,
    };

    private static readonly Option<string> ReleaseReason = Flags.Text(
        "--reason",
        "TEXT",
        "Why the hold is lifted. It stays in the history"
    );

    private static readonly Option<bool> Wait = Flags.Switch(
        "--wait",
        "Return when every target has confirmed the hold. Exit 1 if one has not within --timeout"
    );

    public static Command Hold()
    {
        var command = new Command("hold", "Stop a subject's access now. No submitted record can lift the hold")
        {
            Flags.Subject,
            HoldReason,
            Wait,
        };
        return command.Asks(Commands.WriteTimeout, HoldAsync);
    }

    public static Command Release()
    {
        var command = new Command("release", "Lift an operator's hold") { Flags.Subject, ReleaseReason };
        return command.Asks(Commands.WriteTimeout, ReleaseAsync);
    }

    private static async Task<Exit> HoldAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var reason = invocation[HoldReason] ?? "";
        var result = await client.HoldAsync(subject, reason) ?? throw new NoSuchSubjectException(subject);
        if (!invocation[Wait])
        {
            await PrintAsync(invocation.Out, client, result);
            return Exit.Done;
        }

        var timeout = invocation.TimeoutOr(Commands.WriteTimeout);
        var unconfirmed = await new HoldWatcher(client, subject).WaitAsync(timeout);
        await PrintAsync(invocation.Out, client, result);
        foreach (var target in unconfirmed)
        {
            Terminal.Error($"The hold was placed, but {target.Target} has not confirmed it: {target.Cause}");
        }

        return unconfirmed.Count == 0 ? Exit.Done : Exit.Partial;
    }

    private static async Task<Exit> ReleaseAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var reason = invocation[ReleaseReason];
        var result = await client.ReleaseAsync(subject, reason) ?? throw new NoSuchSubjectException(subject);
        await PrintAsync(invocation.Out, client, result);
        return Exit.Done;
    }

    private static async Task PrintAsync(Terminal terminal, DtrClient client, HoldResult result)
    {
        var accounts = await AccountView.ReadAsync(client, result.State.Subject);
        SubjectView.Print(terminal, result.State, accounts);
        terminal.Flush();
        foreach (var engagement in result.SourceHolds)
        {
            Terminal.Warn(
                $"A source's hold remains on {Suspicions.Name(engagement)}. Only a RELEASE record for it lifts that."
            );
        }
    }
}
