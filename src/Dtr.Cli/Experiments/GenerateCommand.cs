using Dtr.Cli.Shell;
using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;

namespace Dtr.Cli.Experiments;

internal static class GenerateCommand
{
    private static readonly Option<int> Subjects = new("--subjects")
    {
        HelpName = "N",
        Description = "How many people",
        DefaultValueFactory = _ => Results.FullSize,
    };
    private static readonly Option<int> Seed = new("--seed")
    {
        HelpName = "N",
        Description = "The same seed gives the same records",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<double> Disorder = new("--disorder")
    {
        HelpName = "0..1",
        Description = "The chance that a record is delivered out of order",
        DefaultValueFactory = _ => 0.25,
    };
    private static readonly Option<string> Start = Flags.Text(
        "--start",
        "TIME",
        "When the year of histories begins. Default: 2023-01-01"
    );

    public static Command Create() =>
        new Command("generate", "Print the paper's workload as records, in JSON Lines")
        {
            Subjects,
            Seed,
            Disorder,
            Start,
        }.Does(RunAsync);

    private static Task<Exit> RunAsync(Invocation invocation)
    {
        var subjects = invocation.Get(Subjects);
        var disorder = invocation.Get(Disorder);
        if (subjects < 0 || disorder is not (>= 0 and <= 1) || !LeavesRoomForAYear(invocation.Time(Start)))
        {
            throw new DtrException(
                "--subjects must not be negative, --disorder must be from 0 to 1, "
                    + "and --start must leave room for a year."
            );
        }

        var generator = new Generator(invocation.Get(Seed), disorder, invocation.Time(Start));
        foreach (var record in generator.Identities(subjects).SelectMany(identity => identity.Delivered))
        {
            invocation.Out.Json(record);
        }

        return Task.FromResult(Exit.Done);
    }

    // Facts are entered before the year begins, and corrected after it ends.
    private static bool LeavesRoomForAYear(DateTimeOffset? start) => start is null or { Year: >= 2 and <= 9990 };
}
