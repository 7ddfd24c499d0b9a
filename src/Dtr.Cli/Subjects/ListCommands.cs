using Dtr.Cli.Shell;
using Dtr.Client;

namespace Dtr.Cli.Subjects;

/// <summary>The commands that list across subjects.</summary>
internal static class ListCommands
{
    private static readonly Option<string> Until = Flags.Text("--until", "TIME", "Only actions due by this time");
    private static readonly Option<string> Subject = Flags.Text("--subject", "SUBJECT", "Only this subject's changes");
    private static readonly Option<string> After = Flags.Text("--after", "CURSOR", "Start after this change");
    private static readonly Option<bool> Follow = Flags.Switch("--follow", "Keep waiting for new changes");

    public static Command Export()
    {
        var command = new Command("export", "List every subject's state, ordered by subject") { Flags.At };
        return command.Asks(Commands.ReadTimeout, ExportAsync);
    }

    public static Command Upcoming()
    {
        var command = new Command("upcoming", "List scheduled actions, soonest first") { Until };
        return command.Asks(Commands.ReadTimeout, UpcomingAsync);
    }

    public static Command Changes()
    {
        var command = new Command("changes", "List the changes that subjects have announced, oldest first")
        {
            Subject,
            After,
            Follow,
        };

        // It has the time-out of a write, so that --follow outlasts a failover.
        return command.Asks(Commands.WriteTimeout, ChangesAsync);
    }

    private static Task<Exit> ExportAsync(Invocation invocation, DtrClient client)
    {
        var states = client.ExportAsync(invocation.Time(Flags.At));
        var table = Tables.States(invocation.Out);
        if (!Console.IsOutputRedirected)
        {
            // In a terminal the rows themselves show the progress.
            return PrintAsync(table, states);
        }

        return ProgressBar.RunAsync("Exporting subjects", total: null, done =>
            PrintAsync(table, Counted(states, done))
        );
    }

    private static Task<Exit> UpcomingAsync(Invocation invocation, DtrClient client)
    {
        var actions = client.GetUpcomingAsync(invocation.Time(Until));
        return PrintAsync(Tables.Actions(invocation.Out), actions);
    }

    private static Task<Exit> ChangesAsync(Invocation invocation, DtrClient client)
    {
        var changes = client.GetChangesAsync(invocation[After], invocation[Subject], invocation[Follow]);
        return PrintAsync(Tables.Changes(invocation.Out), changes);
    }

    private static async Task<Exit> PrintAsync<T>(Listing<T> listing, IAsyncEnumerable<T> items)
    {
        await listing.PrintAsync(items);
        return Exit.Done;
    }

    private static async IAsyncEnumerable<T> Counted<T>(IAsyncEnumerable<T> items, Action<int> done)
    {
        await foreach (var item in items)
        {
            done(1);
            yield return item;
        }
    }
}
