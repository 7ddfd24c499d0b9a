using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Operations;

namespace Dtr.Cli.Operations;

/// <summary>The commands that compare the derived tables with the journal.</summary>
internal static class AuditCommands
{
    private const int MostListed = 50;

    public static Command Verify()
    {
        var command = new Command("verify", "Check every derived table against the journal. Exits 1 if one differs");
        return command.Asks(Commands.WriteTimeout, VerifyAsync);
    }

    public static Command Rebuild()
    {
        var command = new Command(
            "rebuild",
            "Make the derived tables anew from the journal, while the node runs. Feed cursors are kept"
        );
        return command.Asks(Commands.WriteTimeout, RebuildAsync);
    }

    private static async Task<Exit> VerifyAsync(Invocation invocation, DtrClient client)
    {
        var audit = await AuditAsync(client, "Verifying subjects", repair: false);
        PrintDifferences(audit.Differences);

        var result = new VerifyResult(audit.Subjects, audit.Differences.Count);
        invocation.Out.Result(result, Describe(result));
        return result.Differences == 0 ? Exit.Done : Exit.Partial;
    }

    private static async Task<Exit> RebuildAsync(Invocation invocation, DtrClient client)
    {
        var audit = await AuditAsync(client, "Rebuilding subjects", repair: true);

        // Every other table is made from the journal, so only the journal cannot be mended.
        var remaining = audit.Differences.FindAll(difference => difference.Table == AuditedTable.Journal);
        PrintDifferences(remaining);

        var mended = audit.Differences.Count - remaining.Count;
        var result = new RebuildResult(audit.Subjects, mended, remaining.Count);
        invocation.Out.Result(result, Describe(result));
        return result.Differences == 0 ? Exit.Done : Exit.Partial;
    }

    private static async Task<AuditResult> AuditAsync(DtrClient client, string title, bool repair)
    {
        var status = await client.GetStatusAsync(CancellationToken.None);
        return await ProgressBar.RunAsync(title, status.Subjects, done =>
            client.AuditAsync(repair, done, CancellationToken.None)
        );
    }

    private static void PrintDifferences(List<Difference> differences)
    {
        foreach (var difference in differences.Take(MostListed))
        {
            Terminal.Note($"{difference.Table.Word()}, subject {Text.Quote(difference.Subject)}: {difference.Detail}");
        }

        if (differences.Count > MostListed)
        {
            Terminal.Note($"… and {differences.Count - MostListed:N0} more");
        }
    }

    private static string Describe(VerifyResult result)
    {
        var finding =
            result.Differences == 0
                ? "every derived table agrees with the journal."
                : $"{Text.Count(result.Differences, "difference")}. Run dtr rebuild to mend the derived tables.";
        return $"Checked {Text.Count(result.Subjects, "subject")}: {finding}";
    }

    private static string Describe(RebuildResult result)
    {
        var work = $"Rebuilt {Text.Count(result.Subjects, "subject")} and mended {Text.Count(result.Mended, "row")}.";
        return result.Differences == 0 ? work : $"{work} The journal itself is damaged: restore it from a backup.";
    }

    private sealed record VerifyResult(long Subjects, int Differences);

    private sealed record RebuildResult(long Subjects, int Mended, int Differences);
}
