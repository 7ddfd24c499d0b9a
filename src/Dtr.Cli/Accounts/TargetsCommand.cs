using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class TargetsCommand
{
    /// <summary>The argument of every subcommand.</summary>
    public static readonly Argument<string> Name = new("NAME") { Description = "The target, as dtr.targets names it" };

    private const string NoTargets = "No targets. Add one under dtr.targets, in the node's --config file.";

    private static readonly string[] Headers = ["TARGET", "TYPE", "STATE", "BACKLOG", "OLDEST WAITING", "FAILING"];

    public static Command Create()
    {
        var command = new Command("targets", "Show each target's backlog, oldest waiting change and failures")
        {
            RetryCommand.Create(),
            SyncCommand.Create(),
        };
        return command.Asks(Commands.ReadTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var targets = await client.GetTargetsAsync();
        new Listing<TargetStatus>(invocation.Out, NoTargets, Headers, Row).Print(targets);
        if (!invocation.Json)
        {
            PrintProblems(invocation.Out, targets);
        }

        return Exit.Done;
    }

    private static Cell[] Row(TargetStatus target) =>
        [
            target.Name,
            target.Type,
            State(target),
            $"{target.Backlog:N0}",
            target.OldestWaiting is { } oldest ? Instants.Readable(oldest) : "-",
            $"{target.Failing:N0}",
        ];

    private static Cell State(TargetStatus target) =>
        target switch
        {
            { Paused: not null } => new Cell("paused", Tone.Bad),
            { NeedsPerson: > 0 } => new Cell("needs a person", Tone.Bad),
            { Failing: > 0 } => new Cell("retrying", Tone.Caution),
            { CatchUp: not null } => new Cell("not caught up", Tone.Caution),
            { Backlog: > 0 } => new Cell("delivering"),
            _ => new Cell("up to date", Tone.Good),
        };

    private static void PrintProblems(Terminal terminal, List<TargetStatus> targets)
    {
        foreach (var target in targets)
        {
            foreach (var problem in Problems(target))
            {
                terminal.Line(new Cell($"{target.Name} ", Tone.Strong), problem);
            }
        }
    }

    private static IEnumerable<string> Problems(TargetStatus target)
    {
        if (target.Paused is not null)
        {
            yield return $"is paused: {target.Paused}";
        }

        if (target.CatchUp is not null)
        {
            yield return $"has not caught up. {target.CatchUp}";
        }

        foreach (var failure in target.Failures)
        {
            var state = failure.NeedsPerson ? "needs a person" : "is being retried";
            var attempts = Text.Count(failure.Attempts, "attempt");
            yield return $"{Text.Quote(failure.Subject)} {state}, after {attempts}: {failure.Cause}";
        }

        var unlisted = target.Failing - target.Failures.Count;
        if (unlisted > 0)
        {
            yield return $"… and {unlisted:N0} more";
        }
    }
}
