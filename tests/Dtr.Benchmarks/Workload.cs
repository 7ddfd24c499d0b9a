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
    public static IEnumerable<FactRecord[]> WithExits(int subjects) =>
        Paper(subjects)
            .Select(
                (records, index) =>
                    index % 2 == 0
                        ? records
                        :
                        [
                            .. records,
                            Traffic.Fact(
                                records[0].Subject,
                                "future-exit",
                                Operation.Terminate,
                                DateTimeOffset.UtcNow.AddYears(1).AddSeconds(index)
                            ),
                        ]
            );

    public static FactRecord[] Leaver(string subject, DateTimeOffset exit) =>
        [
            Traffic.Fact(subject, "hire", Operation.Hire, DateTimeOffset.UnixEpoch),
            Traffic.Fact(subject, "exit", Operation.Terminate, exit),
        ];

    public static FactRecord Move(string subject, int number) =>
        Traffic.Fact(
            subject,
            $"move-{number}",
            Operation.Update,
            Generator.DefaultStart.AddYears(2).AddMinutes(number)
        ) with
        {
            Attributes = AttributeSet.Of(("department", $"D{number}")),
        };
}
