using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;

namespace Dtr.Cli.Accounts;

internal static class SyncCommand
{
    private const string Description =
        "Compare every account at a SCIM target with its subject, and repair what differs";

    public static Command Create()
    {
        var command = new Command("sync", Description)
        {
            TargetsCommand.Name,
            Flags.DryRun,
            Flags.AllowDeactivations,
            Flags.AllowReactivations,
        };
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var target = invocation.Get(TargetsCommand.Name);
        var request = new SyncJob
        {
            DryRun = invocation[Flags.DryRun],
            AllowDeactivations = invocation.Get(Flags.AllowDeactivations) ?? 0,
            AllowReactivations = invocation.Get(Flags.AllowReactivations) ?? 0,
        };

        var (job, drift) = await ProgressBar.RunAsync("Comparing accounts", total: null, _ =>
            client.SyncAsync(target, request)
        );
        if (job.Failure is not null)
        {
            throw new DtrException(
                $"The accounts of {target} could not be listed: {job.Failure}. Nothing was applied."
            );
        }

        var isGuarded = job.Stops.Count > 0;
        var queued = request.DryRun || isGuarded ? 0 : drift.Count;
        var summary = new SyncSummary(target, job.Subjects, job.Accounts, drift.Count, queued);
        PrintDrift(invocation.Out, drift);
        invocation.Out.Result(summary, Describe(summary));
        invocation.Out.Flush();
        foreach (var stop in job.Stops)
        {
            Terminal.Error(stop);
        }

        return isGuarded ? Exit.Guarded : Exit.Done;
    }

    private static void PrintDrift(Terminal terminal, IEnumerable<Drift> drift)
    {
        var table = new Listing<DriftLine>(
            terminal,
            "Every account agrees with its subject.",
            ["SUBJECT", "ACTION", "DETAIL"],
            line => [line.Subject, line.Action, line.Detail]
        );
        table.Print(drift.Select(item => new DriftLine(item.Subject, item.Action.Word(), item.Detail)));
    }

    private static string Describe(SyncSummary summary)
    {
        var compared =
            $"Compared {Text.Count(summary.Subjects, "subject")} with {Text.Count(summary.Accounts, "account")}: "
            + $"{Text.Count(summary.Differences, "difference")}.";
        return summary.Queued > 0
            ? $"{compared} The repairs are in the backlog: follow them with dtr targets."
            : compared;
    }

    private sealed record DriftLine(string Subject, string Action, string Detail);

    private sealed record SyncSummary(string Target, long Subjects, long Accounts, int Differences, int Queued);
}
