using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;
using Dtr.Client;
using Dtr.Core.Formats;

namespace Dtr.Cli.Demo;

/// <summary>Three invented people, and what their HR system does to them.</summary>
internal sealed class DemoStory(Terminal terminal, string folder, CancellationToken cancellation)
{
    private const string Ada = "E1001";
    private const string Bo = "E1002";
    private const string Cy = "E1003";

    private readonly DateTimeOffset _today = new(DateTime.UtcNow.Date);
    private int _step;
    private int _events;

    /// <param name="leaveNodeUp">Whether to keep the node running until the demo is interrupted.</param>
    public async Task TellAsync(bool leaveNodeUp)
    {
        var beforeKill = await RunFirstNodeAsync();

        await using var restarted = await DemoNode.StartAsync(folder, cancellation);
        await CompareAfterRestartAsync(restarted.Client, beforeKill);
        if (leaveNodeUp)
        {
            await ServeCompanyAsync(restarted);
        }
        else
        {
            Say("Next: dtr serve, and in another terminal dtr send FILE.");
        }
    }

    /// <returns>Everyone's state just before the node is killed.</returns>
    private async Task<List<SubjectState>> RunFirstNodeAsync()
    {
        Step("Start a node, with SQLite in a temporary folder.");
        await using var node = await DemoNode.StartAsync(folder, cancellation);
        Say($"It takes records over Akka remoting on {node.Address}.");

        await SendOutOfOrderAsync(node.Client);
        await CorrectAndCancelAsync(node.Client);
        await LetAnExitFireAsync(node.Client);

        var states = await ExportAsync(node.Client);
        Step("Kill the node without warning, and start another on the same folder.");
        return states;
    }

    private async Task SendOutOfOrderAsync(DtrClient client)
    {
        Step("Send three people's records one at a time, newest first, and one of them twice.");
        FactRecord[] records =
        [
            NextRecord(Ada, "hire", Operation.Hire, Day(-900), ("displayName", "Ada Example"), ("department", "Sales")),
            NextRecord(Ada, "move", Operation.Update, Day(-200), ("department", "Finance")),
            NextRecord(Ada, "exit", Operation.Terminate, Day(14)),
            NextRecord(Bo, "hire", Operation.Hire, Day(-400), ("displayName", "Bo Sample"), ("department", "Legal")),
            NextRecord(Bo, "exit", Operation.Terminate, Day(-3)),
            NextRecord(
                Cy,
                "hire",
                Operation.Hire,
                Day(-60),
                ("displayName", "Cy Placeholder"),
                ("department", "Support")
            ),
        ];
        var repeated = records[1];
        await SendAsync(client, [.. records.Reverse(), repeated]);
        await Tables.States(terminal).PrintAsync(client.ExportAsync(at: null, cancellation));
    }

    private async Task CorrectAndCancelAsync(DtrClient client)
    {
        Step("HR moves Ada's exit to a later day, and rescinds Bo's, which has already taken effect.");
        var moved = NextRecord(Ada, "exit", Operation.Terminate, Day(45)) with { Revision = 2 };
        var rescinded = NextRecord(Bo, "exit", Operation.Terminate, Day(-3)) with
        {
            Revision = 2,
            State = RecordState.Canceled,
        };
        await SendAsync(client, [moved, rescinded]);
        if (!terminal.IsJson)
        {
            await PrintHistoryAsync(client, Ada);
            await PrintHistoryAsync(client, Bo);
        }
    }

    private async Task LetAnExitFireAsync(DtrClient client)
    {
        Step("Cy leaves in four seconds. After this record nothing more is sent.");
        var exit = NextRecord(Cy, "exit", Operation.Terminate, DateTimeOffset.UtcNow.AddSeconds(4));
        await SendAsync(client, [exit]);
        terminal.Flush();

        var changes = client.GetChangesAsync(subject: Cy, follow: true, cancellationToken: cancellation);
        var fired = await changes.FirstAsync(change => change.Cause == ChangeCause.Timer, cancellation);
        Tables.Changes(terminal).Print([fired]);
        var lateness = fired.RecordedAt - fired.DueAt;
        Say($"It fired by itself, {lateness?.TotalMilliseconds:N0} ms after it was due.");
    }

    private async Task CompareAfterRestartAsync(DtrClient client, List<SubjectState> beforeKill)
    {
        var afterRestart = await ExportAsync(client);
        Tables.States(terminal).Print(afterRestart);
        if (ContractJson.Of(beforeKill) != ContractJson.Of(afterRestart))
        {
            throw new InvalidOperationException("The state after the restart differs.");
        }

        Say("The journal replays to the same state.");
    }

    private async Task ServeCompanyAsync(DemoNode node)
    {
        Step("Load an invented company, and leave the node up.");
        var records = new DemoCompany(DateTimeOffset.UtcNow).Generate();
        await node.Client.SubmitAsync(records, cancellation);

        var featuredPage = $"{node.Http}/person?id={DemoCompany.Featured}";
        Say($"The console is at {node.Http}/", Tone.Strong);
        Say($"For a while, someone leaves every minute. For a long story, see {featuredPage}");
        Say($"Commands reach this node with --node {node.Address}. Ctrl-C stops it and deletes its data.");
        await Task.Delay(Timeout.Infinite, cancellation);
    }

    private async Task PrintHistoryAsync(DtrClient client, string subject)
    {
        var state = await client.GetStateAsync(subject, cancellationToken: cancellation);
        if (state is null)
        {
            return;
        }

        var history = await client.GetHistoryAsync(subject, cancellationToken: cancellation);
        SubjectView.PrintHeadline(terminal, state);
        HistoryView.PrintRecords(terminal, history);
        terminal.Line();
    }

    private async Task SendAsync(DtrClient client, FactRecord[] records)
    {
        foreach (var record in records)
        {
            var receipt = await client.SubmitAsync([record], cancellation);
            var state = record.State == RecordState.Canceled ? "CANCELED" : "";
            Say(
                $"  {record.Subject} {record.EventId, -5} {record.Operation.Word(), -9} "
                    + $"{Instants.Readable(record.EffectiveAt)} {state, -8} → {receipt.Results[0].Outcome.Word()}"
            );
        }

        Say("");
    }

    private async Task<List<SubjectState>> ExportAsync(DtrClient client) =>
        await client.ExportAsync(at: null, cancellation).ToListAsync(cancellation);

    /// <summary>Each record is modified a day after the one before it, and all of them in the past.</summary>
    private FactRecord NextRecord(
        string subject,
        string factId,
        Operation operation,
        DateTimeOffset at,
        params ReadOnlySpan<(string, string?)> attributes
    )
    {
        _events++;
        return new FactRecord
        {
            Subject = subject,
            FactId = factId,
            EventId = $"ev-{_events}",
            Operation = operation,
            EffectiveAt = at,
            ModifiedAt = Day(_events - 10),
            Attributes = AttributeSet.Of(attributes),
        };
    }

    private DateTimeOffset Day(int daysFromToday) => _today.AddDays(daysFromToday);

    private void Step(string title)
    {
        _step++;
        Say("");
        Say($"{_step}. {title}", Tone.Strong);
    }

    private void Say(string text, Tone tone = Tone.Plain)
    {
        if (terminal.IsJson)
        {
            Terminal.Note(text);
            return;
        }

        terminal.Line(new Cell(text, tone));
        terminal.Flush();
    }
}
