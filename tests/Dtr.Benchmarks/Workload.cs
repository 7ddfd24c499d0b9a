using Dtr.Core.Subjects;
using Dtr.Experiments.Workload;
using Dtr.Harness.Faults;

namespace Dtr.Benchmarks;

internal static class Workload
{
    public const int Subjects = 100_000;

    /// <summary>The paper's workload at 25% disorder, a subject at a time.</summary>
    public static IEnumerable<FactRecord[]> Paper(int subjects) =>
        new Generator(seed: 1, disorder: 0.25).Identities(subjects).Select(identity => identity.Delivered);

    /// <summary>The same, and every second subject has an exit scheduled for some time next year.</summary>
    public static IEnumerable<FactRecord[]> WithExits(int subjects)
    {
        foreach (var (index, records) in Paper(subjects).Index())
        {
            if (index % 2 == 0)
            {
                yield return records;
            }
            else
            {
                var nextYear = DateTimeOffset.UtcNow.AddYears(1).AddSeconds(index);
                var exit = Traffic.Fact(records[0].Subject, "future-exit", Operation.Terminate, nextYear);
                yield return [.. records, exit];
            }
        }
    }

    public static FactRecord[] Leaver(string subject, DateTimeOffset exit) =>
        [
            Traffic.Fact(subject, "hire", Operation.Hire, DateTimeOffset.UnixEpoch),
            Traffic.Fact(subject, "exit", Operation.Terminate, exit),
        ];

    /// <summary>A change of department, after all of the paper's facts.</summary>
    public static FactRecord Move(string subject, int number)
    {
        var at = Generator.DefaultStart.AddYears(2).AddMinutes(number);
        var move = Traffic.Fact(subject, $"move-{number}", Operation.Update, at);
        return move with { Attributes = AttributeSet.Of(("department", $"D{number}")) };
    }

    /// <summary>For the peers, which call the core themselves.</summary>
    public static Submission Submission(FactRecord[] records) => new(Id: 1, By: "bench", records);
}
