using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Operations;

internal static class MendCommand
{
    private const string Description =
        "Bring back a subject that was set aside, once its damaged journal row is restored or given up";

    private static readonly Option<bool> Discard = Flags.Switch(
        "--discard",
        "Give up the rows that still cannot be read. Their records must then be sent again"
    );

    public static Command Create()
    {
        var command = new Command("mend", Description) { Flags.Subject, Discard };
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var result = await client.MendAsync(subject, invocation[Discard], CancellationToken.None)
            ?? throw new NoSuchSubjectException(subject);

        SubjectView.Print(invocation.Out, result.State, accounts: []);
        invocation.Out.Flush();
        Report(result, Text.Quote(subject));
        return Exit.Done;
    }

    private static void Report(MendResult result, string name)
    {
        if (result.Mend is not { } mend)
        {
            Terminal.Note($"{name} is not set aside, so there was nothing to mend.");
            return;
        }

        Terminal.Note($"{name} takes records again, and its timers fire.");
        if (mend.Discarded.Count > 0)
        {
            Terminal.Warn(
                $"{Text.Count(mend.Discarded.Count, "journal row")} discarded. "
                    + "Exits that were already scheduled are kept, but other facts may be missing. "
                    + "Send or import this subject's records again, and check it with dtr history."
            );
        }

        if (result.State.Held)
        {
            Terminal.Note("It is on hold. Once its records are right, dtr release lifts an operator's hold.");
        }
    }
}
