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
        }.Does(invocation =>
        {
            if (
                invocation.Get(Subjects) < 0
                || invocation.Get(Disorder) is not (>= 0 and <= 1)
                || invocation.Time(Start) is { Year: < 2 or > 9990 }
            )
            {
                throw new DtrException(
                    "--subjects must not be negative, --disorder must be from 0 to 1, and --start must leave room for a year."
                );
            }

            foreach (
                var identity in new Generator(
                    invocation.Get(Seed),
                    invocation.Get(Disorder),
                    start: invocation.Time(Start)
                ).Identities(invocation.Get(Subjects))
            )
            {
                Array.ForEach(identity.Delivered, invocation.Out.Json);
            }

            return Task.FromResult(Exit.Done);
        });
}
