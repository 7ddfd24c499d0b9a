using Dtr.Cli.Accounts;
using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Subjects;

internal static class ShowCommand
{
    public static Command Create()
    {
        var command = new Command("show", "Show one subject's state, its accounts and what is scheduled")
        {
            Flags.Subject,
            Flags.At,
            Flags.KnownAt,
        };
        return command.Asks(Commands.ReadTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var at = invocation.Time(Flags.At);
        var knownAt = invocation.Time(Flags.KnownAt);

        var state = await client.GetStateAsync(subject, at, knownAt) ?? throw new NoSuchSubjectException(subject);

        // Only the present standing of an account is kept.
        var accounts = at is null && knownAt is null ? await AccountView.ReadAsync(client, subject) : [];
        SubjectView.Print(invocation.Out, state, accounts);
        return Exit.Done;
    }
}
