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
    private const string JournalRemedy =
        "The journal itself is damaged: restore its rows from a backup, "
        + "and run dtr mend for a subject that is set aside.";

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
        invocation.Out.Result(result, Describe(result, audit.Differences));
        invocation.Out.Flush();

        // Tables that went back together agree with each other, and are still not the whole truth.
        var status = await client.GetStatusAsync(CancellationToken.None);
        var loss = status.Problems.FirstOrDefault(problem => problem.Kind == ProblemKind.DatabaseWentBack);
        if (loss is not null)
        {
            Terminal.Warn(loss.Message);
        }

        return result.Differences == 0 && loss is null ? Exit.Done : Exit.Partial;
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

    private static string Describe(VerifyResult result, List<Difference> differences)
    {
        var work = $"Checked {Text.Count(result.Subjects, "subject")}";
        if (differences.Count == 0)
        {
            return $"{work}: every derived table agrees with the journal.";
        }

        var remedy = differences.TrueForAll(difference => difference.Table == AuditedTable.Journal)
            ? JournalRemedy
            : "Run dtr rebuild to mend the derived tables.";
        return $"{work}: {Text.Count(differences.Count, "difference")}. {remedy}";
    }

    private static string Describe(RebuildResult result)
    {
        var work = $"Rebuilt {Text.Count(result.Subjects, "subject")} and mended {Text.Count(result.Mended, "row")}.";
        return result.Differences == 0 ? work : $"{work} {JournalRemedy}";
    }

    private sealed record VerifyResult(long Subjects, int Differences);

    private sealed record RebuildResult(long Subjects, int Mended, int Differences);
}
