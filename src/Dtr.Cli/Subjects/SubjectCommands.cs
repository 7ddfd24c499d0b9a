using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Explanations;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>The commands about one subject.</summary>
internal static class SubjectCommands
{
    private static readonly Option<string> Reason = new("--reason")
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
    private static readonly Option<bool> Deliveries = Flags.Switch(
        "--deliveries",
        "With --json, print each change and its deliveries in place of the records"
    );

    public static Command Show() =>
        new Command("show", "Show one subject's state and what is scheduled")
        {
            Flags.Subject,
            Flags.At,
            Flags.KnownAt,
        }.Asks(Commands.ReadTimeout, async (invocation, client) =>
        {
            if (
                await client.GetStateAsync(
                    invocation.Get(Flags.Subject),
                    invocation.Time(Flags.At),
                    invocation.Time(Flags.KnownAt)
                )
                is not { } state
            )
            {
                return NoSuchSubject(invocation);
            }

            Tables.Subject(invocation.Out, state);
            return Exit.Done;
        });

    public static Command History() =>
        new Command(
            "history",
            "Show every stored record of one subject, why it counts or does not, and when each target confirmed each change"
        )
        {
            Flags.Subject,
            Flags.At,
            Flags.KnownAt,
            Deliveries,
        }.Asks(Commands.ReadTimeout, async (invocation, client) =>
        {
            var (subject, at, knownAt) = (
                invocation.Get(Flags.Subject),
                invocation.Time(Flags.At),
                invocation.Time(Flags.KnownAt)
            );
            if (await client.GetStateAsync(subject, at, knownAt) is not { } state)
            {
                return NoSuchSubject(invocation);
            }

            var history = await client.GetHistoryAsync(subject, at, knownAt);
            var changes = (await client.GetDeliveriesAsync(subject)).FindAll(delivered =>
                !(delivered.Change.RecordedAt > knownAt)
            );
            if (invocation.Json)
            {
                (invocation[Deliveries] ? changes : history.AsEnumerable<object>())
                    .ToList()
                    .ForEach(invocation.Out.Json);
                return Exit.Done;
            }

            Tables.Headline(invocation.Out, state);
            HistoryView.Print(invocation.Out, history);
            HistoryView.Print(invocation.Out, changes);
            return Exit.Done;
        });

    public static Command Hold() =>
        new Command("hold", "Stop a subject's access now. No submitted record can lift the hold")
        {
            Flags.Subject,
            Reason,
        }.Asks(Commands.WriteTimeout, async (invocation, client) =>
            Report(invocation, await client.HoldAsync(invocation.Get(Flags.Subject), invocation[Reason] ?? ""))
        );

    public static Command Release() =>
        new Command("release", "Lift an operator's hold") { Flags.Subject, ReleaseReason }.Asks(
            Commands.WriteTimeout,
            async (invocation, client) =>
                Report(invocation, await client.ReleaseAsync(invocation.Get(Flags.Subject), invocation[ReleaseReason]))
        );

    private static Exit Report(Invocation invocation, HoldResult? result)
    {
        if (result is null)
        {
            return NoSuchSubject(invocation);
        }

        Tables.Subject(invocation.Out, result.State);
        invocation.Out.Flush();
        foreach (var engagement in result.SourceHolds)
        {
            Terminal.Warn(
                $"A source's hold remains on {Suspicions.Name(engagement)}. Only a RELEASE record for it lifts that."
            );
        }

        return Exit.Done;
    }

    private static Exit NoSuchSubject(Invocation invocation)
    {
        Terminal.Error(
            $"There is no subject {Text.Quote(invocation.Get(Flags.Subject))}. Ids are exact text: letter case and leading zeros count."
        );
        return Exit.Partial;
    }
}
