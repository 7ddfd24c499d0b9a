using Dtr.Cli.Shell;

namespace Dtr.Cli.Subjects;

/// <summary>The commands that list across subjects.</summary>
internal static class ListCommands
{
    private static readonly Option<string> Until = Flags.Text("--until", "TIME", "Only actions due by this time");
    private static readonly Option<string> Subject = Flags.Text("--subject", "SUBJECT", "Only this subject's changes");
    private static readonly Option<string> After = Flags.Text("--after", "CURSOR", "Start after this change");
    private static readonly Option<bool> Follow = Flags.Switch("--follow", "Keep waiting for new changes");

    public static Command Export() =>
        new Command("export", "List every subject's state, ordered by subject") { Flags.At }.Asks(
            Commands.ReadTimeout,
            async (invocation, client) =>
            {
                var states = client.ExportAsync(invocation.Time(Flags.At));

                // In a terminal the rows themselves show the progress.
                return !Console.IsOutputRedirected
                    ? await PrintAsync(Tables.States(invocation.Out), states)
                    : await ProgressBar.RunAsync("Exporting subjects", null, done => PrintAsync(
                            Tables.States(invocation.Out),
                            states.Select(state =>
                            {
                                done(1);
                                return state;
                            })
                        ));
            }
        );

    public static Command Upcoming() =>
        new Command("upcoming", "List scheduled actions, soonest first") { Until }.Asks(
            Commands.ReadTimeout,
            (invocation, client) =>
                PrintAsync(Tables.Actions(invocation.Out), client.GetUpcomingAsync(invocation.Time(Until)))
        );

    public static Command Changes() =>
        new Command("changes", "List the changes that subjects have announced, oldest first")
        {
            Subject,
            After,
            Follow,
        }.Asks(Commands.WriteTimeout, (invocation, client) =>
            PrintAsync(
                Tables.Changes(invocation.Out),
                client.GetChangesAsync(invocation[After], invocation[Subject], invocation[Follow])
            )
        );

    private static async Task<Exit> PrintAsync<T>(Listing<T> listing, IAsyncEnumerable<T> items)
    {
        await listing.PrintAsync(items);
        return Exit.Done;
    }
}
