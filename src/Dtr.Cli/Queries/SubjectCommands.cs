namespace Dtr.Cli;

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
        }.Asks(Commands.ReadPatience, async (call, client) =>
        {
            if (
                await client.GetStateAsync(call.Get(Flags.Subject), call.Time(Flags.At), call.Time(Flags.KnownAt))
                is not { } state
            )
            {
                return NoSuchSubject(call);
            }

            Tables.Subject(call.Out, state);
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
        }.Asks(Commands.ReadPatience, async (call, client) =>
        {
            var (subject, at, knownAt) = (call.Get(Flags.Subject), call.Time(Flags.At), call.Time(Flags.KnownAt));
            if (await client.GetStateAsync(subject, at, knownAt) is not { } state)
            {
                return NoSuchSubject(call);
            }

            var history = await client.GetHistoryAsync(subject, at, knownAt);
            var changes = (await client.GetDeliveriesAsync(subject)).FindAll(delivered =>
                !(delivered.Change.RecordedAt > knownAt)
            );
            if (call.Json)
            {
                (call[Deliveries] ? changes : history.AsEnumerable<object>()).ToList().ForEach(call.Out.Json);
                return Exit.Done;
            }

            Tables.Headline(call.Out, state);
            HistoryView.Print(call.Out, history);
            HistoryView.Print(call.Out, changes);
            return Exit.Done;
        });

    public static Command Hold() =>
        new Command("hold", "Stop a subject's access now. No submitted record can lift the hold")
        {
            Flags.Subject,
            Reason,
        }.Asks(Commands.WritePatience, async (call, client) =>
            Report(call, await client.HoldAsync(call.Get(Flags.Subject), call[Reason] ?? ""))
        );

    public static Command Release() =>
        new Command("release", "Lift an operator's hold") { Flags.Subject, ReleaseReason }.Asks(
            Commands.WritePatience,
            async (call, client) =>
                Report(call, await client.ReleaseAsync(call.Get(Flags.Subject), call[ReleaseReason]))
        );

    private static Exit Report(Call call, HoldResult? result)
    {
        if (result is null)
        {
            return NoSuchSubject(call);
        }

        Tables.Subject(call.Out, result.State);
        call.Out.Flush();
        foreach (var engagement in result.SourceHolds)
        {
            Terminal.Warn(
                $"A source's hold remains on {Suspicions.Name(engagement)}. Only a RELEASE record for it lifts that."
            );
        }

        return Exit.Done;
    }

    private static Exit NoSuchSubject(Call call)
    {
        Terminal.Error(
            $"There is no subject {Text.Quote(call.Get(Flags.Subject))}. Ids are exact text: letter case and leading zeros count."
        );
        return Exit.Partial;
    }
}
