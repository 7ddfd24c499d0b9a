using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class AccountsCommand
{
    private static readonly Argument<string?> Subject = new("SUBJECT")
    {
        Description = "The person's id. Default: everyone",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<string> Target = Flags.Text("--target", "NAME", "Only this target's accounts");

    private static readonly Option<bool> Problems = Flags.Switch(
        "--problems",
        "Only the accounts that wait, have drifted or need a person"
    );

    private static readonly string[] Headers =
    [
        "SUBJECT",
        "TARGET",
        "ACCOUNT",
        "WANTED",
        "STANDING",
        "CHECKED",
        "CAUSE",
    ];

    public static Command Create()
    {
        var command = new Command("accounts", "Show what each account should be, and what it was when last seen")
        {
            Subject,
            Target,
            Problems,
        };
        return command.Asks(Commands.ReadTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var query = new AccountsQuery(invocation.Optional(Subject), invocation[Target], invocation[Problems]);
        if (query.Subject is { } subject)
        {
            await client.RequireSubjectAsync(subject);
        }

        var whenEmpty = query.OnlyProblems
            ? "No account has a known problem."
            : "No accounts. A subject has a line for each target with accounts, once a fact has taken effect.";
        var lines = client.GetAccountsAsync(query);
        if (!invocation.Json)
        {
            await new Listing<AccountLine>(invocation.Out, whenEmpty, Headers, Row).PrintAsync(lines);
            return Exit.Done;
        }

        await foreach (var line in lines)
        {
            invocation.Out.Json(AccountRow.Of(line));
        }

        return Exit.Done;
    }

    private static Cell[] Row(AccountLine line) =>
        [
            line.Subject,
            line.Target,
            line.Account ?? "-",
            line.Wanted.Describe(),
            Standing(line),
            line.CheckedAt is { } checkedAt ? Instants.Readable(checkedAt) : "never",
            line.Cause ?? "",
        ];

    private static Cell Standing(AccountLine line)
    {
        var words = line.Standing.Describe();
        if (line.IsStillEnabled())
        {
            words = line.Standing == AccountStanding.Enabled ? "still enabled" : $"{words}, still enabled";
        }

        return new Cell(words, AccountView.ToneOf(line));
    }
}
