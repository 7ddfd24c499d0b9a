using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Reports;

/// <summary>The paper's three figures, from our results, with its own numbers as rings.</summary>
internal static class Figures
{
    private const string PaperKey = "In the paper";

    // Okabe and Ito's colours, which stay distinct for colour-blind readers.
    private static readonly string[] Colours = ["#d55e00", "#e69f00", "#009e73", "#0072b2"];

    public static Dictionary<string, Chart> Of(Results results) =>
        new()
        {
            ["accuracy"] = Accuracy(results),
            ["errors"] = Bars(
                new("Wrong access at 75% delivery disorder", "Method", "Identities (%)", 0, 12, 2),
                ("False active", results.Accuracy[^1].FalseActive.ToArray(), Paper.FalseActive.ToArray()),
                ("False inactive", results.Accuracy[^1].FalseInactive.ToArray(), Paper.FalseInactive.ToArray())
            ),
            ["sensitivity"] = Bars(
                new("Twenty deliveries of each history", "Method", "Identities (%)", 0, 110, 20),
                (
                    "Order-sensitive",
                    Pick(results.Sensitivity, row => row.OrderSensitive),
                    Pick(Paper.Sensitivity, row => row.OrderSensitive)
                ),
                (
                    "Right all twenty times",
                    Pick(results.Sensitivity, row => row.AlwaysCorrect),
                    Pick(Paper.Sensitivity, row => row.AlwaysCorrect)
                )
            ),
        };

    private static Chart Accuracy(Results results)
    {
        var chart = new Chart(
            "Exact final states as delivery disorder grows",
            "Delivery disorder",
            "Identities (%)",
            30,
            100,
            10
        );
        results.Accuracy.ForEach(row => chart.Tick(X(row), FormattableString.Invariant($"{row.Disorder * 100:0}%")));
        foreach (var (method, name) in Methods.Names.Index())
        {
            chart.Line(results.Accuracy.Select(row => (X(row), row.Exact()[method])), Colours[method]);
            results.Accuracy.ForEach(row => chart.Ring(X(row), row.Paper.ToArray()[method], Colours[method]));
            chart.Note(Chart.Right + 16, results.Accuracy[^1].Exact()[method], name, Colours[method]);
        }

        chart.Key(PaperKey, atBottom: true);
        return chart;

        static double X(AccuracyRow row) => Chart.Left + 16 + (row.Disorder / 0.75 * (Chart.Right - Chart.Left - 32));
    }

    private static Chart Bars(Chart chart, params (string Name, double[] Ours, double[] Paper)[] series)
    {
        const double Width = 46;
        foreach (var (method, name) in Methods.Names.Index())
        {
            chart.Tick(Centre(method), name);
        }

        foreach (var (side, (name, ours, paper)) in series.Index())
        {
            var colour = side == 0 ? Colours[0] : Colours[^1];
            chart.Key(name, colour);
            for (var method = 0; method < ours.Length; method++)
            {
                chart.Bar(Centre(method) + ((side - 0.5) * (Width + 4)), Width, ours[method], paper[method], colour);
            }
        }

        chart.Key(PaperKey);
        return chart;

        static double Centre(int method) =>
            Chart.Left + ((method + 0.5) * (Chart.Right - Chart.Left) / Methods.Names.Length);
    }

    private static double[] Pick(ByMethod<Sensitivity> rows, Func<Sensitivity, double> figure) =>
        [.. rows.ToArray().Select(figure)];
}
