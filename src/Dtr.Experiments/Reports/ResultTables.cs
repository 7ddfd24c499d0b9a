using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;
using static System.FormattableString;

namespace Dtr.Experiments.Reports;

/// <param name="File">The CSV file's name, without its extension.</param>
internal sealed record ResultTable(string File, string Title, string[] Headers)
{
    public List<string[]> Rows { get; } = [];

    public void AddRow(params string[] cells) => Rows.Add(cells);
}

/// <summary>The results as tables, with the paper's figures beside ours. Each is printed, and written as CSV.</summary>
internal static class ResultTables
{
    public static List<ResultTable> Of(Results results) =>
        [Accuracy(results), Errors(results), Sensitivity(results), Work(results), Exposure(results), Broken(results)];

    private static ResultTable Accuracy(Results results)
    {
        string[] headers = ["Disorder", "Method", "Ours", "SD over seeds", "Paper", "Difference"];
        var table = new ResultTable("accuracy", "Table III: exact final states, percent", headers);
        foreach (var row in results.Accuracy)
        {
            foreach (var method in Methods.All)
            {
                var ours = row.Exact()[method];
                var paper = row.Paper[method];
                table.AddRow(
                    Share(row.Disorder),
                    method.Name(),
                    Fixed(ours),
                    Fixed(row.Spread[method]),
                    Fixed(paper),
                    Fixed(ours - paper)
                );
            }
        }

        return table;
    }

    private static ResultTable Errors(Results results)
    {
        string[] headers = ["Method", "False active", "Paper false active", "False inactive", "Paper false inactive"];
        var table = new ResultTable("errors", "Wrong access at 75% disorder, percent", headers);
        var mostDisordered = results.Accuracy[^1];
        foreach (var method in Methods.All)
        {
            table.AddRow(
                method.Name(),
                Fixed(mostDisordered.FalseActive[method]),
                Fixed(Paper.FalseActive[method]),
                Fixed(mostDisordered.FalseInactive[method]),
                Fixed(Paper.FalseInactive[method])
            );
        }

        return table;
    }

    private static ResultTable Sensitivity(Results results)
    {
        string[] headers =
        [
            "Method",
            "Order-sensitive %",
            "Paper order-sensitive %",
            "Outcomes",
            "Paper outcomes",
            "Always right %",
            "Paper always right %",
        ];
        var table = new ResultTable("sensitivity", "Table IV: twenty deliveries of each history", headers);
        foreach (var method in Methods.All)
        {
            var ours = results.Sensitivity[method];
            var paper = Paper.Sensitivity[method];
            table.AddRow(
                method.Name(),
                Fixed(ours.OrderSensitive),
                Fixed(paper.OrderSensitive),
                Fixed(ours.DistinctOutcomes),
                Fixed(paper.DistinctOutcomes),
                Fixed(ours.AlwaysCorrect),
                Fixed(paper.AlwaysCorrect)
            );
        }

        return table;
    }

    private static ResultTable Work(Results results)
    {
        var table = new ResultTable("work", "Records", ["Measure", "Ours", "Paper"]);
        table.AddRow("Delivered in all", Invariant($"{results.Records}"), Invariant($"{Paper.Records}"));
        table.AddRow("Delivered per identity", Fixed(results.DeliveredPerIdentity), Fixed(Paper.Delivered));
        table.AddRow("Applied per identity by DTR", Fixed(results.AppliedPerIdentity), Fixed(Paper.Applied));
        return table;
    }

    private static ResultTable Exposure(Results results)
    {
        string[] headers =
        [
            "Disorder",
            "Method",
            "Wrongly active hours",
            "Wrongly inactive hours",
            "Writes",
            "Needless writes",
        ];
        var table = new ResultTable("exposure", "Exposure over one identity's year", headers);
        foreach (var row in results.Exposure)
        {
            table.AddRow(
                Share(row.Disorder),
                row.Method,
                Fixed(row.WronglyActiveHours),
                Fixed(row.WronglyInactiveHours),
                Fixed(row.Writes),
                Fixed(row.NeedlessWrites)
            );
        }

        return table;
    }

    private static ResultTable Broken(Results results)
    {
        const string Title =
            "Exact final states when a share of revisions break the contract, at 25% disorder, percent";
        string[] headers =
        [
            "Fault",
            "Share",
            .. Methods.All.Select(method => method.Name()),
            "Algorithm 1 as published",
            "DTR false active",
            "DTR false inactive",
        ];
        var table = new ResultTable("broken-assumptions", Title, headers);
        foreach (var row in results.BrokenAssumptions)
        {
            table.AddRow([
                row.Fault,
                Share(row.Share),
                .. Methods.All.Select(method => Fixed(row.Exact[method])),
                Fixed(row.AsPublished),
                Fixed(row.DtrFalseActive),
                Fixed(row.DtrFalseInactive),
            ]);
        }

        return table;
    }

    private static string Fixed(double value) => Invariant($"{value:0.00}");

    private static string Share(double share) => Invariant($"{share * 100:0}%");
}
