using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Subjects;

internal static class HistoryCommand
{
    private const string Description =
        "Show every stored record of one subject, why it counts or does not, "
        + "and when each target confirmed each change";

    private static readonly Option<bool> Deliveries = Flags.Switch(
        "--deliveries",
        "With --json, print each change and its deliveries in place of the records"
    );

    public static Command Create()
    {
        var command = new Command("history", Description) { Flags.Subject, Flags.At, Flags.KnownAt, Deliveries };
        return command.Asks(Commands.ReadTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var subject = invocation.Get(Flags.Subject);
        var at = invocation.Time(Flags.At);
        var knownAt = invocation.Time(Flags.KnownAt);

        var state = await client.GetStateAsync(subject, at, knownAt) ?? throw new NoSuchSubjectException(subject);
        if (!invocation.Json)
        {
            var history = await client.GetHistoryAsync(subject, at, knownAt);
            var changes = await GetChangesAsync(client, subject, knownAt);
            SubjectView.PrintHeadline(invocation.Out, state);
            HistoryView.PrintRecords(invocation.Out, history);
            HistoryView.PrintChanges(invocation.Out, changes);
        }
        else if (invocation[Deliveries])
        {
            PrintJson(invocation.Out, await GetChangesAsync(client, subject, knownAt));
        }
        else
        {
            PrintJson(invocation.Out, await client.GetHistoryAsync(subject, at, knownAt));
        }

        return Exit.Done;
    }

    private static async Task<List<DeliveredChange>> GetChangesAsync(
        DtrClient client,
        string subject,
        DateTimeOffset? knownAt
    )
    {
        var changes = await client.GetDeliveriesAsync(subject);
        return changes.FindAll(delivered => knownAt is null || delivered.Change.RecordedAt <= knownAt);
    }

    private static void PrintJson<T>(Terminal terminal, IEnumerable<T> items)
    {
        foreach (var item in items)
        {
            terminal.Json(item);
        }
    }
}
