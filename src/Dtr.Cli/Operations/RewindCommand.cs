using Dtr.Cli.Shell;
using Dtr.Client.Operations;
using Dtr.Core.Formats;

namespace Dtr.Cli.Operations;

internal static class RewindCommand
{
    public static Command Create() =>
        new Command(
            "rewind",
            "After a clock that ran ahead is mended, bring the subjects that it touched back to the true time"
        )
        {
            Flags.DryRun,
        }.Asks(Commands.WriteTimeout, async (invocation, client) =>
        {
            var dryRun = invocation[Flags.DryRun];
            var subjects = await client.RewindAsync(dryRun, CancellationToken.None);
            invocation.Out.Result(
                new { rewound = dryRun ? 0 : subjects.Count, subjects },
                subjects.Count == 0
                    ? "No subject is ahead of the clock."
                    : $"{(dryRun ? "Would rewind" : "Rewound")} {Text.Count(subjects.Count, "subject")}: {string.Join(", ", subjects.Take(20))}{(subjects.Count > 20 ? ", …" : "")}"
            );
            return Exit.Done;
        });
}
