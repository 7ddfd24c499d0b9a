using Dtr.Cli.Shell;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class TargetCommands
{
    private static readonly Argument<string> Name = new("NAME") { Description = "The target, as dtr.targets names it" };

    public static Command Create() =>
        new Command("targets", "Show each target's backlog, oldest waiting change and failures")
        {
            Retry(),
            Sync(),
        }.Asks(Commands.ReadTimeout, async (invocation, client) =>
        {
            var targets = await client.GetTargetsAsync();
            new Listing<TargetStatus>(
                invocation.Out,
                "No targets. Add one under dtr.targets, in the node's --config file.",
                ["TARGET", "TYPE", "STATE", "BACKLOG", "OLDEST WAITING", "FAILING"],
                target =>
                    [
                        target.Name,
                        target.Type,
                        State(target),
                        $"{target.Backlog:N0}",
                        target.OldestWaiting is { } oldest ? Instants.Readable(oldest) : "-",
                        $"{target.Failing:N0}",
                    ]
            ).Print(targets);
            targets.Where(_ => !invocation.Json).ToList().ForEach(target => PrintTroubles(invocation.Out, target));
            return Exit.Done;
        });

    private static Command Retry() =>
        new Command("retry", "Resume a paused target, and try its failures again now") { Name }.Asks(
            Commands.WriteTimeout,
            async (invocation, client) =>
            {
                var target = await client.RetryTargetAsync(invocation.Get(Name));
                invocation.Out.Result(
                    target,
                    $"Trying {target.Name} again, with {Text.Count(target.Backlog, "change")} waiting. Follow it with dtr targets."
                );
                return Exit.Done;
            }
        );

    private static Command Sync() =>
        new Command("sync", "Compare every account at a SCIM target with its subject, and repair what differs")
        {
            Name,
            Flags.DryRun,
            Flags.AllowDeactivations,
            Flags.AllowReactivations,
        }.Asks(Commands.WriteTimeout, async (invocation, client) =>
        {
            var (target, dryRun) = (invocation.Get(Name), invocation[Flags.DryRun]);
            var asked = new SyncJob
            {
                DryRun = dryRun,
                AllowDeactivations = invocation.Get(Flags.AllowDeactivations) ?? 0,
                AllowReactivations = invocation.Get(Flags.AllowReactivations) ?? 0,
            };
            var (job, drift) = await ProgressBar.RunAsync("Comparing accounts", null, _ =>
                client.SyncAsync(target, asked)
            );
            if (job.Failure is not null)
            {
                throw new DtrException(
                    $"The accounts of {target} could not be listed: {job.Failure}. Nothing was applied."
                );
            }

            new Listing<DriftLine>(
                invocation.Out,
                "Every account agrees with its subject.",
                ["SUBJECT", "ACTION", "DETAIL"],
                line => [line.Subject, line.Action, line.Detail]
            ).Print(drift.Select(line => new DriftLine(line.Subject, line.Action.Word(), line.Detail)));
            var queued = dryRun || job.Stops.Count > 0 ? 0 : drift.Count;
            invocation.Out.Result(
                new
                {
                    target,
                    job.Subjects,
                    job.Accounts,
                    differences = drift.Count,
                    queued,
                },
                $"Compared {Text.Count(job.Subjects, "subject")} with {Text.Count(job.Accounts, "account")}: {Text.Count(drift.Count, "difference")}.{(queued > 0 ? " The repairs are in the backlog: follow them with dtr targets." : "")}"
            );
            invocation.Out.Flush();
            job.Stops.ToList().ForEach(Terminal.Error);
            return job.Stops.Count > 0 ? Exit.Guarded : Exit.Done;
        });

    private static Cell State(TargetStatus target) =>
        target switch
        {
            { Paused: not null } => new("paused", Tone.Bad),
            { NeedsPerson: > 0 } => new("needs a person", Tone.Bad),
            { Failing: > 0 } => new("retrying", Tone.Caution),
            { CatchUp: not null } => new("not caught up", Tone.Caution),
            { Backlog: > 0 } => new("delivering"),
            _ => new("up to date", Tone.Good),
        };

    private static void PrintTroubles(Terminal terminal, TargetStatus target)
    {
        string?[] lines =
        [
            target.Paused is null ? null : $"is paused: {target.Paused}",
            target.CatchUp is null ? null : $"has not caught up. {target.CatchUp}",
            .. target.Failures.Select(failure =>
                $"{Text.Quote(failure.Subject)} {(failure.NeedsPerson ? "needs a person" : "is being retried")}, after {Text.Count(failure.Attempts, "attempt")}: {failure.Cause}"
            ),
            target.Failing > target.Failures.Count ? $"… and {target.Failing - target.Failures.Count:N0} more" : null,
        ];

        foreach (var line in lines.OfType<string>())
        {
            terminal.Line(new Cell($"{target.Name} ", Tone.Strong), line);
        }
    }

    private sealed record DriftLine(string Subject, string Action, string Detail);
}
