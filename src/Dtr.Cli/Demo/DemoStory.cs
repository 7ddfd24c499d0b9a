using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;
using Dtr.Client;
using Dtr.Core.Formats;

namespace Dtr.Cli.Demo;

/// <summary>Three invented people, and what their HR system does to them.</summary>
internal sealed class DemoStory(Terminal terminal, string folder, CancellationToken cancellation)
{
    private readonly DateTimeOffset _today = new(DateTime.UtcNow.Date);
    private int _step;
    private int _events;

    /// <param name="stay">Whether to leave the node up until the demo is interrupted.</param>
    public async Task TellAsync(bool stay)
    {
        List<SubjectState> before;
        Step("Start a node, with SQLite in a temporary folder.");
        await using (var node = await DemoNode.StartAsync(folder, cancellation))
        {
            Say($"It takes records over Akka remoting on {node.Address}.");
            await SendOutOfOrderAsync(node.Client);
            await CorrectAndCancelAsync(node.Client);
            await LetAnExitFireAsync(node.Client);
            before = await node.Client.ExportAsync(null, cancellation).ToListAsync(cancellation);
            Step("Kill the node without warning, and start another on the same folder.");
        }

        await using var restarted = await DemoNode.StartAsync(folder, cancellation);
        var after = await restarted.Client.ExportAsync(null, cancellation).ToListAsync(cancellation);
        Tables.States(terminal).Print(after);
        Say(
            ContractJson.Of(before) == ContractJson.Of(after)
                ? "The journal replays to the same state."
                : throw new InvalidOperationException("The state after the restart differs.")
        );
        if (!stay)
        {
            Say("Next: dtr serve, and in another terminal dtr send FILE.");
            return;
        }

        Step("Load an invented company, and leave the node up.");
        await restarted.Client.SubmitAsync(new DemoCompany(DateTimeOffset.UtcNow).Records(), cancellation);
        Say($"The console is at {restarted.Http}/", Tone.Strong);
        Say(
            $"For a while, someone leaves every minute. For a long story, see {restarted.Http}/person?id={DemoCompany.Featured}"
        );
        Say($"Commands reach this node with --node {restarted.Address}. Ctrl-C stops it and deletes its data.");
        await Task.Delay(Timeout.Infinite, cancellation);
    }

    private async Task SendOutOfOrderAsync(DtrClient client)
    {
        Step("Send three people's records one at a time, newest first, and one of them twice.");
        FactRecord[] records =
        [
            Record("E1001", "hire", Operation.Hire, -900, ("displayName", "Ada Example"), ("department", "Sales")),
            Record("E1001", "move", Operation.Update, -200, ("department", "Finance")),
            Record("E1001", "exit", Operation.Terminate, 14),
            Record("E1002", "hire", Operation.Hire, -400, ("displayName", "Bo Sample"), ("department", "Legal")),
            Record("E1002", "exit", Operation.Terminate, -3),
            Record("E1003", "hire", Operation.Hire, -60, ("displayName", "Cy Placeholder"), ("department", "Support")),
        ];
        await SendAsync(client, [.. records.Reverse(), records[1]]);
        await Tables.States(terminal).PrintAsync(client.ExportAsync(null, cancellation));
    }

    private async Task CorrectAndCancelAsync(DtrClient client)
    {
        Step("HR moves Ada's exit to a later day, and rescinds Bo's, which has already taken effect.");
        await SendAsync(
            client,
            [
                Record("E1001", "exit", Operation.Terminate, 45) with
                {
                    Revision = 2,
                },
                Record("E1002", "exit", Operation.Terminate, -3) with
                {
                    Revision = 2,
                    State = RecordState.Canceled,
                },
            ]
        );
        foreach (var subject in new[] { "E1001", "E1002" })
        {
            if (!terminal.IsJson && await client.GetStateAsync(subject, cancellationToken: cancellation) is { } state)
            {
                Tables.Headline(terminal, state);
                HistoryView.Print(terminal, await client.GetHistoryAsync(subject, cancellationToken: cancellation));
                terminal.Line();
            }
        }
    }

    private async Task LetAnExitFireAsync(DtrClient client)
    {
        Step("Cy leaves in four seconds. After this record nothing more is sent.");
        await SendAsync(
            client,
            [Record("E1003", "exit", Operation.Terminate, 0) with { EffectiveAt = DateTimeOffset.UtcNow.AddSeconds(4) }]
        );
        terminal.Flush();
        var fired = await client
            .GetChangesAsync(subject: "E1003", follow: true, cancellationToken: cancellation)
            .FirstAsync(change => change.Cause == ChangeCause.Timer, cancellation);
        Tables.Changes(terminal).Print([fired]);
        Say($"It fired by itself, {(fired.RecordedAt - fired.DueAt)?.TotalMilliseconds:N0} ms after it was due.");
    }

    private async Task SendAsync(DtrClient client, FactRecord[] records)
    {
        foreach (var record in records)
        {
            var outcome = (await client.SubmitAsync([record], cancellation)).Results[0].Outcome;
            Say(
                $"  {record.Subject} {record.EventId, -5} {record.Operation.Word(), -9} {Instants.Readable(record.EffectiveAt)} {(record.State == RecordState.Canceled ? "CANCELED" : ""), -8} → {outcome.Word()}"
            );
        }

        Say("");
    }

    private FactRecord Record(
        string subject,
        string fact,
        Operation operation,
        int daysFromToday,
        params ReadOnlySpan<(string, string?)> attributes
    ) =>
        new()
        {
            Subject = subject,
            FactId = fact,
            EventId = $"ev-{++_events}",
            Operation = operation,
            EffectiveAt = _today.AddDays(daysFromToday),
            ModifiedAt = _today.AddDays(_events - 10),
            Attributes = AttributeSet.Of(attributes),
        };

    private void Step(string title)
    {
        Say("");
        Say($"{++_step}. {title}", Tone.Strong);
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
