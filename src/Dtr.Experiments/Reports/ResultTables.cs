using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;
using static System.FormattableString;

namespace Dtr.Experiments.Reports;

internal sealed record ResultTable(string File, string Title, string[] Headers, List<string[]> Rows);

/// <summary>The results as tables, with the paper's figures beside ours. Each is printed, and written as CSV.</summary>
internal static class ResultTables
{
    public static List<ResultTable> Of(Results results) =>
        [Accuracy(results), Errors(results), Sensitivity(results), Work(results), Exposure(results), Broken(results)];

    private static ResultTable Accuracy(Results results) =>
        new(
            "accuracy",
            "Table III: exact final states, percent",
            ["Disorder", "Method", "Ours", "SD over seeds", "Paper", "Difference"],
            [
                .. results.Accuracy.SelectMany(row =>
                    Rows(
                        (name, method) =>
                        {
                            var (ours, paper) = (row.Exact()[method], row.Paper.ToArray()[method]);
                            return
                            [
                                Share(row.Disorder),
                                name,
                                Fixed(ours),
                                Fixed(row.Spread.ToArray()[method]),
                                Fixed(paper),
                                Fixed(ours - paper),
                            ];
                        }
                    )
                ),
            ]
        );

    private static ResultTable Errors(Results results) =>
        new(
            "errors",
            "Wrong access at 75% disorder, percent",
            ["Method", "False active", "Paper false active", "False inactive", "Paper false inactive"],
            Rows(
                (name, method) =>
                    [
                        name,
                        .. new[]
                        {
                            results.Accuracy[^1].FalseActive,
                            Paper.FalseActive,
                            results.Accuracy[^1].FalseInactive,
                            Paper.FalseInactive,
                        }.Select(figures => Fixed(figures.ToArray()[method])),
                    ]
            )
        );

    private static ResultTable Sensitivity(Results results) =>
        new(
            "sensitivity",
            "Table IV: twenty deliveries of each history",
            [
                "Method",
                "Order-sensitive %",
                "Paper order-sensitive %",
                "Outcomes",
                "Paper outcomes",
                "Always right %",
                "Paper always right %",
            ],
            Rows(
                (name, method) =>
                {
                    var (ours, paper) = (results.Sensitivity.ToArray()[method], Paper.Sensitivity.ToArray()[method]);
                    return
                    [
                        name,
                        .. new[]
                        {
                            ours.OrderSensitive,
                            paper.OrderSensitive,
                            ours.DistinctOutcomes,
                            paper.DistinctOutcomes,
                            ours.AlwaysCorrect,
                            paper.AlwaysCorrect,
                        }.Select(Fixed),
                    ];
                }
            )
        );

    private static ResultTable Work(Results results) =>
        new(
            "work",
            "Records",
            ["Measure", "Ours", "Paper"],
            [
                ["Delivered in all", Invariant($"{results.Records}"), Invariant($"{Paper.Records}")],
                ["Delivered per identity", Fixed(results.DeliveredPerIdentity), Fixed(Paper.Delivered)],
                ["Applied per identity by DTR", Fixed(results.AppliedPerIdentity), Fixed(Paper.Applied)],
            ]
        );

    private static ResultTable Exposure(Results results) =>
        new(
            "exposure",
            "Exposure over one identity's year",
            ["Disorder", "Method", "Wrongly active hours", "Wrongly inactive hours", "Writes", "Needless writes"],
            results.Exposure.ConvertAll(
                string[] (row) =>
                    [
                        Share(row.Disorder),
                        row.Method,
                        .. new[]
                        {
                            row.WronglyActiveHours,
                            row.WronglyInactiveHours,
                            row.Writes,
                            row.NeedlessWrites,
                        }.Select(Fixed),
                    ]
            )
        );

    private static ResultTable Broken(Results results) =>
        new(
            "broken-assumptions",
            "Exact final states when a share of revisions break the contract, at 25% disorder, percent",
            ["Fault", "Share", .. Methods.Names, "Algorithm 1 as published", "DTR false active", "DTR false inactive"],
            results.BrokenAssumptions.ConvertAll(
                string[] (row) =>
                    [
                        row.Fault,
                        Share(row.Share),
                        .. row
                            .Exact.ToArray()
                            .Concat([row.AsPublished, row.DtrFalseActive, row.DtrFalseInactive])
                            .Select(Fixed),
                    ]
            )
        );

    private static List<string[]> Rows(Func<string, int, string[]> row) => [.. Methods.Names.Select(row)];

    private static string Fixed(double value) => Invariant($"{value:0.00}");

    private static string Share(double share) => Invariant($"{share * 100:0}%");
}
