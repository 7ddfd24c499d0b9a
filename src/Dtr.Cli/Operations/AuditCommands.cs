using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;
using Dtr.Core.Operations;

namespace Dtr.Cli.Operations;

internal static class AuditCommands
{
    private const int MostListed = 50;

    public static Command Verify() =>
        new Command("verify", "Check every derived table against the journal. Exits 1 if one differs").Asks(
            Commands.WriteTimeout,
            async (invocation, client) =>
            {
                var (subjects, differences) = await RunAsync(client, "Verifying", repair: false);
                List(differences);
                invocation.Out.Result(
                    new { subjects, differences = differences.Count },
                    differences.Count == 0
                        ? $"Checked {Text.Count(subjects, "subject")}: every derived table agrees with the journal."
                        : $"Checked {Text.Count(subjects, "subject")}: {Text.Count(differences.Count, "difference")}. Run dtr rebuild to mend the derived tables."
                );
                return differences.Count == 0 ? Exit.Done : Exit.Partial;
            }
        );

    public static Command Rebuild() =>
        new Command(
            "rebuild",
            "Make the derived tables anew from the journal, while the node runs. Feed cursors are kept"
        ).Asks(Commands.WriteTimeout, async (invocation, client) =>
        {
            var (subjects, differences) = await RunAsync(client, "Rebuilding", repair: true);
            var remaining = differences.FindAll(difference => difference.Table == AuditedTable.Journal);
            List(remaining);
            var mended = differences.Count - remaining.Count;
            invocation.Out.Result(
                new
                {
                    subjects,
                    mended,
                    differences = remaining.Count,
                },
                $"Rebuilt {Text.Count(subjects, "subject")} and mended {Text.Count(mended, "row")}.{(remaining.Count > 0 ? " The journal itself is damaged: restore it from a backup." : "")}"
            );
            return remaining.Count == 0 ? Exit.Done : Exit.Partial;
        });

    private static async Task<AuditResult> RunAsync(DtrClient client, string title, bool repair)
    {
        var total = (await client.GetStatusAsync(CancellationToken.None)).Subjects;
        return await ProgressBar.RunAsync($"{title} subjects", total, done =>
            client.AuditAsync(repair, done, CancellationToken.None)
        );
    }

    private static void List(List<Difference> differences)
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
}
