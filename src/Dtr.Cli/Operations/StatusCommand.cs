using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Operations;
using Dtr.Core.Sources;

namespace Dtr.Cli.Operations;

internal static class StatusCommand
{
    private const string Description =
        "Show problems, members, backlog and the next due action. Exits 0 only when the node can take records";

    // Short, because health checks run this command.
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    private static readonly Option<bool> Check = Flags.Switch(
        "--check",
        "Exit 1 if the node is ready but has a problem"
    );

    public static Command Create() => new Command("status", Description) { Check }.Asks(Timeout, RunAsync);

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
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

        if (!status.Ready)
        {
            return Exit.NoNode;
        }

        return invocation[Check] && status.Problems.Count > 0 ? Exit.Partial : Exit.Done;
    }

    private static void Print(Terminal terminal, NodeStatus status)
    {
        terminal.Line(new Cell(status.Node, Tone.Strong), Readiness(status));
        foreach (var problem in status.Problems)
        {
            terminal.Line(Label("problem"), new Cell(problem.Message, Tone.Bad));
        }

        terminal.Line(Label("database"), status.Database);
        foreach (var member in status.Members)
        {
            terminal.Line(Label("member"), Member(member));
        }

        terminal.Line(Label("subjects"), $"{status.Subjects:N0}");
        terminal.Line(Label("backlog"), Backlog(status));
        terminal.Line(Label("next due"), NextDue(status.NextDue));
        foreach (var source in status.Sources)
        {
            terminal.Line(Label("source"), Source(source));
        }

        foreach (var source in status.ConfiguredSources)
        {
            terminal.Line(Label("source"), Configured(source, status));
        }
    }

    private static Cell Label(string text) => new($"  {text, -10}", Tone.Faint);

    private static Cell Readiness(NodeStatus status) =>
        status switch
        {
            { Ready: false } => new Cell($" is not ready: {status.NotReady}", Tone.Bad),
            { Problems.Count: 0 } => new Cell(" is ready", Tone.Good),
            _ => new Cell($" is ready, but has {Text.Count(status.Problems.Count, "problem")}", Tone.Bad),
        };

    private static Cell Member(ClusterMember member) =>
        member.Reachable
            ? new Cell($"{member.Address} {member.Status}")
            : new Cell($"{member.Address} unreachable", Tone.Bad);

    private static string Backlog(NodeStatus status) =>
        $"{Text.Count(status.Backlog, "journal row")} to project, {Text.Count(status.Overdue, "subject")} overdue";

    private static string NextDue(ScheduledAction? next) =>
        next is null
            ? "nothing is scheduled"
            : $"{next.Operation.Word()} of {next.Subject} at {Instants.Readable(next.EffectiveAt)}";

    private static Cell Configured(ConfiguredSource source, NodeStatus status)
    {
        var way = source.From is null ? "takes uploads only" : $"fetched from {Text.Printable(source.From)}";
        var isImported = status.Sources.Any(imported => imported.Source == source.Source);
        return isImported
            ? new Cell($"{source.Source}: {way}")
            : new Cell($"{source.Source}: {way}; no import so far", Tone.Caution);
    }

    private static Cell Source(SourceStatus source)
    {
        var last = source.ImportedAt is { } time ? $"last imported {Instants.Readable(time)}" : "never imported whole";
        var rows = source.Finished
            ? $"{Text.Count(source.Rows, "row")}, {source.Rejected:N0} rejected"
            : "not finished";
        var tone = source is { Finished: true, Rejected: 0 } ? Tone.Plain : Tone.Caution;
        return new Cell($"{source.Source}: {last}; the export as of {Instants.Readable(source.AsOf)}: {rows}", tone);
    }
}
