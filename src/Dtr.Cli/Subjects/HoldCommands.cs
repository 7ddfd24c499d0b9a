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

    public static Command Hold()
    {
        var command = new Command("hold", "Stop a subject's access now. No submitted record can lift the hold")
        {
            Flags.Subject,
            HoldReason,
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
        Print(invocation.Out, result);
        return Exit.Done;
    }

    private static async Task<Exit> ReleaseAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var reason = invocation[ReleaseReason];
        var result = await client.ReleaseAsync(subject, reason) ?? throw new NoSuchSubjectException(subject);
        Print(invocation.Out, result);
        return Exit.Done;
    }

    private static void Print(Terminal terminal, HoldResult result)
    {
        SubjectView.Print(terminal, result.State);
        terminal.Flush();
        foreach (var engagement in result.SourceHolds)
        {
            Terminal.Warn(
                $"A source's hold remains on {Suspicions.Name(engagement)}. Only a RELEASE record for it lifts that."
            );
        }
    }
}
