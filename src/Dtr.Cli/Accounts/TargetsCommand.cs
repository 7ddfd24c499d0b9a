using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class TargetsCommand
{
    /// <summary>The argument of retry and sync.</summary>
    public static readonly Argument<string> Name = new("NAME") { Description = "The target, as dtr.targets names it" };

    private const string NoTargets = "No targets. Add one under dtr.targets, in the node's --config file.";

    private static readonly string[] Headers = ["TARGET", "TYPE", "STATE", "BACKLOG", "OLDEST WAITING", "FAILING"];

    private static readonly Option<bool> Check = Flags.Switch(
        "--check",
        "Exit 1 if a target is paused, braked or orphaned, needs a person, or has a leaver's account still enabled"
    );

    public static Command Create()
    {
        var command = new Command("targets", "Show each target's backlog, oldest waiting change and failures")
        {
            RetryCommand.Create(),
            SyncCommand.Create(),
            RemovedTargetCommands.Move(),
            RemovedTargetCommands.Drop(),
            Check,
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

        return invocation[Check] && await AnyNeedsAttentionAsync(client, targets) ? Exit.Partial : Exit.Done;
    }

    private static async Task<bool> AnyNeedsAttentionAsync(DtrClient client, List<TargetStatus> targets)
    {
        if (targets.Exists(NeedsAttention))
        {
            return true;
        }

        // A doubt that a scheduled comparison found is counted only as drift.
        return targets.Exists(target => target.Drifted > 0)
            && await client
                .GetAccountsAsync(new AccountsQuery(OnlyProblems: true))
                .AnyAsync(line => line.Standing == AccountStanding.NeedsPerson);
    }

    private static bool NeedsAttention(TargetStatus target) =>
        target
            is { Paused: not null }
                or { Braked: not null }
                or { Orphaned: not null }
                or { NeedsPerson: > 0 }
                or { StillEnabled: > 0 }
                or { CatchUpStopped: true }
                or { Comparison: not null };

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
            { Orphaned: not null } => new Cell("orphaned", Tone.Bad),
            { Paused: not null } => new Cell("paused", Tone.Bad),
            { Braked: not null } => new Cell("braked", Tone.Bad),
            { StillEnabled: > 0 } => new Cell($"{target.StillEnabled:N0} still enabled", Tone.Bad),
            { NeedsPerson: > 0 } => new Cell("needs a person", Tone.Bad),
            { Failing: > 0 } => new Cell("retrying", Tone.Caution),
            { CatchUp: not null } => new Cell("not caught up", Tone.Caution),
            { Comparison: not null } => new Cell("comparison stopped", Tone.Caution),
            { Backlog: > 0 } => new Cell("delivering"),
            { Drifted: > 0 } => new Cell($"{target.Drifted:N0} drifted", Tone.Caution),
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

        if (target.Orphaned is not null)
        {
            yield return $"is orphaned. {target.Orphaned}";
        }

        if (target.Braked is not null)
        {
            yield return $"is braked. {target.Braked}";
        }

        if (target.Comparison is not null)
        {
            yield return $"did not finish its last comparison: {target.Comparison}";
        }

        if (target.DescribeStillEnabled() is { } stillEnabled)
        {
            yield return $"gives access that it should not. {stillEnabled}";
        }

        if (target.DescribeDrift() is { } drift)
        {
            yield return $"differs from DTR. {drift}";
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
