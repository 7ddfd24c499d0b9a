using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;

namespace Dtr.Cli.Operations;

internal static class RewindCommand
{
    private const string Description =
        "After a clock that ran ahead is mended, bring the subjects that it touched back to the true time";

    private const int MostListed = 20;

    public static Command Create()
    {
        var command = new Command("rewind", Description) { Flags.DryRun };
        return command.Asks(Commands.WriteTimeout, RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var dryRun = invocation[Flags.DryRun];
        var subjects = await client.RewindAsync(dryRun, CancellationToken.None);

        var result = new RewindResult(Rewound: dryRun ? 0 : subjects.Count, subjects);
        invocation.Out.Result(result, Describe(result.Subjects, dryRun));
        return Exit.Done;
    }

    private static string Describe(IReadOnlyList<string> subjects, bool dryRun)
    {
        if (subjects.Count == 0)
        {
            return "No subject is ahead of the clock.";
        }

        var verb = dryRun ? "Would rewind" : "Rewound";
        var listed = string.Join(", ", subjects.Take(MostListed));
        var more = subjects.Count > MostListed ? ", …" : "";
        return $"{verb} {Text.Count(subjects.Count, "subject")}: {listed}{more}";
    }

    private sealed record RewindResult(int Rewound, IReadOnlyList<string> Subjects);
}
