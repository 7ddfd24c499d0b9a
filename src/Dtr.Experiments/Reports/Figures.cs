using Dtr.Experiments.Studies;
using Dtr.Experiments.Workload;

namespace Dtr.Experiments.Reports;

/// <summary>The paper's three figures, from our results, with its own numbers as rings.</summary>
internal static class Figures
{
    private const string PaperKey = "In the paper";
    private const string AxisLabel = "Identities (%)";
    private const double MostDisorder = 0.75;

    // In pixels.
    private const double Margin = 16;
    private const double BarWidth = 46;
    private const double BarGap = 4;

    // Okabe and Ito's colours, which stay distinct for colour-blind readers.
    private const string Vermilion = "#d55e00";
    private const string Orange = "#e69f00";
    private const string Green = "#009e73";
    private const string Blue = "#0072b2";

    private static readonly ByMethod<string> LineColours = new(Vermilion, Orange, Green, Blue);

    /// <summary>By file name, without its extension.</summary>
    public static Dictionary<string, Chart> Of(Results results) =>
        new()
        {
            ["accuracy"] = Accuracy(results.Accuracy),
            ["errors"] = Errors(results.Accuracy[^1]),
            ["sensitivity"] = Sensitivity(results.Sensitivity),
        };

    private static Chart Accuracy(List<AccuracyRow> rows)
    {
        var axis = new ValueAxis(AxisLabel, Least: 30, Most: 100, Step: 10);
        var chart = new Chart("Exact final states as delivery disorder grows", "Delivery disorder", axis);
        foreach (var row in rows)
        {
            chart.Tick(X(row), FormattableString.Invariant($"{row.Disorder * 100:0}%"));
        }

        foreach (var method in Methods.All)
        {
            var colour = LineColours[method];
            var points = rows.ConvertAll(row => new ChartPoint(X(row), row.Exact()[method]));
            chart.Line(points, colour);
            foreach (var row in rows)
            {
                chart.Ring(X(row), row.Paper[method], colour);
            }

            chart.Note(Chart.Right + Margin, points[^1].Value, method.Name(), colour);
        }

        chart.RingKeyAtBottom(PaperKey);
        return chart;
    }

    private static Chart Errors(AccuracyRow mostDisordered)
    {
        var axis = new ValueAxis(AxisLabel, Least: 0, Most: 12, Step: 2);
        var falseActive = new Series("False active", mostDisordered.FalseActive, Paper.FalseActive);
        var falseInactive = new Series("False inactive", mostDisordered.FalseInactive, Paper.FalseInactive);
        return PairedBars("Wrong access at 75% delivery disorder", axis, falseActive, falseInactive);
    }

    private static Chart Sensitivity(ByMethod<Sensitivity> ours)
    {
        var axis = new ValueAxis(AxisLabel, Least: 0, Most: 110, Step: 20);
        var orderSensitive = SeriesOf("Order-sensitive", row => row.OrderSensitive);
        var alwaysCorrect = SeriesOf("Right all twenty times", row => row.AlwaysCorrect);
        return PairedBars("Twenty deliveries of each history", axis, orderSensitive, alwaysCorrect);

        Series SeriesOf(string name, Func<Sensitivity, double> figure) =>
            new(name, ours.Select(figure), Paper.Sensitivity.Select(figure));
    }

    /// <summary>Two bars side by side for each method.</summary>
    private static Chart PairedBars(string title, ValueAxis axis, Series left, Series right)
    {
        const double Offset = (BarWidth + BarGap) / 2;
        var chart = new Chart(title, "Method", axis);
        foreach (var method in Methods.All)
        {
            chart.Tick(X(method), method.Name());
        }

        AddBars(chart, left, -Offset, Vermilion);
        AddBars(chart, right, Offset, Blue);
        chart.RingKey(PaperKey);
        return chart;
    }

    private static void AddBars(Chart chart, Series series, double offset, string colour)
    {
        chart.SwatchKey(series.Name, colour);
        foreach (var method in Methods.All)
        {
            chart.Bar(X(method) + offset, BarWidth, series.Ours[method], series.Paper[method], colour);
        }
    }

    private static double X(AccuracyRow row)
    {
        const double Width = Chart.Right - Chart.Left - (2 * Margin);
        return Chart.Left + Margin + (row.Disorder / MostDisorder * Width);
    }

    /// <summary>The middle of the method's share of the width.</summary>
    private static double X(Method method)
    {
        var widthOfEach = (Chart.Right - Chart.Left) / Methods.All.Length;
        return Chart.Left + (((int)method + 0.5) * widthOfEach);
    }

    private sealed record Series(string Name, ByMethod<double> Ours, ByMethod<double> Paper);
}
