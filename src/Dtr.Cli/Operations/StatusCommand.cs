using Dtr.Cli.Shell;
using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Operations;

namespace Dtr.Cli.Operations;

internal static class StatusCommand
{
    public static Command Create() =>
        new Command(
            "status",
            "Show members, backlog and the next due action. Exits 0 only when the node can take records"
        ).Asks(TimeSpan.FromSeconds(3), async (invocation, client) =>
        {
            var status = await client.GetStatusAsync(CancellationToken.None);
            if (invocation.Json)
            {
                invocation.Out.Json(status);
            }
            else
            {
                Print(invocation.Out, status);
            }

            return status.Ready ? Exit.Done : Exit.NoNode;
        });

    private static void Print(Terminal terminal, NodeStatus status)
    {
        terminal.Line(
            new Cell(status.Node, Tone.Strong),
            status.Ready ? new Cell(" is ready", Tone.Good) : new($" is not ready: {status.NotReady}", Tone.Bad)
        );
        Row("database", status.Database);
        foreach (var member in status.Members)
        {
            Row(
                "member",
                member.Reachable
                    ? $"{member.Address} {member.Status}"
                    : new Cell($"{member.Address} unreachable", Tone.Bad)
            );
        }

        Row("subjects", $"{status.Subjects:N0}");
        Row(
            "backlog",
            $"{Text.Count(status.Backlog, "journal row")} to project, {Text.Count(status.Overdue, "subject")} overdue"
        );
        Row(
            "next due",
            status.NextDue is { } next
                ? $"{next.Operation.Word()} of {next.Subject} at {Instants.Readable(next.EffectiveAt)}"
                : "nothing is scheduled"
        );
        foreach (var source in status.Sources)
        {
            var last = source.ImportedAt is { } time
                ? $"last imported {Instants.Readable(time)}"
                : "never imported whole";
            var detail = source.Finished
                ? $"{Text.Count(source.Rows, "row")}, {source.Rejected:N0} rejected"
                : "not finished";
            Row(
                "source",
                new(
                    $"{source.Source}: {last}; the export as of {Instants.Readable(source.AsOf)}: {detail}",
                    source is { Finished: true, Rejected: 0 } ? Tone.Plain : Tone.Caution
                )
            );
        }

        void Row(string label, Cell value) => terminal.Line(new Cell($"  {label, -10}", Tone.Faint), value);
    }
}
