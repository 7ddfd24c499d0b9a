using System.Xml.Linq;
using static System.FormattableString;

namespace Dtr.Experiments.Reports;

/// <summary>The upright axis, with a grid line at each step.</summary>
internal sealed record ValueAxis(string Label, double Least, double Most, double Step);

/// <param name="X">In pixels.</param>
/// <param name="Value">On the value axis.</param>
internal readonly record struct ChartPoint(double X, double Value);

/// <summary>
/// A plot area with a title, a value axis and a legend, drawn as SVG.
/// A plotting library would add native code and fonts for every platform to the tool, for three figures.
/// </summary>
internal sealed class Chart
{
    // The edges of the plot area, in pixels. The legend is to its right.
    public const double Left = 64;
    public const double Right = 610;
    private const double Top = 52;
    private const double Bottom = 350;

    private const int Width = 800;
    private const int Height = 410;
    private const int LegendLineHeight = 24;

    // How far text is lowered so that its middle, not its baseline, is at the height that it labels.
    private const int HalfTextHeight = 4;

    private const string Ink = "#222";
    private const string GridInk = "#e2e2e2";
    private const string Background = "#fff";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement _root;
    private readonly ValueAxis _axis;
    private int _legendLines;

    public Chart(string title, string xLabel, ValueAxis axis)
    {
        _axis = axis;
        _root = new XElement(
            Svg + "svg",
            Text("viewBox", $"0 0 {Width} {Height}"),
            Number("width", Width),
            Number("height", Height),
            Text("font-family", "sans-serif"),
            Number("font-size", 13),
            Text("role", "img")
        );
        Add("title", title);
        Add("rect", Number("width", Width), Number("height", Height), Text("fill", Background));
        AddHeadings(title, xLabel);
        AddGrid();
    }

    public void Tick(double x, string text) => AddLabel(x, Bottom + 20, text);

    public void Line(IEnumerable<ChartPoint> points, string colour)
    {
        var coordinates = points.Select(point => Invariant($"{point.X:0.#},{Y(point.Value)}"));
        Add(
            "polyline",
            Text("points", string.Join(' ', coordinates)),
            Text("fill", "none"),
            Text("stroke", colour),
            Number("stroke-width", 2.5)
        );
    }

    /// <summary>A bar for our figure, a ring for the paper's, and our figure in writing above both.</summary>
    public void Bar(double x, double width, double value, double paper, string colour)
    {
        AddRectangle(x - (width / 2), Y(value), width, Bottom - Y(value), colour);
        AddLabel(x, Y(Math.Max(value, paper)) - 9, Invariant($"{value:0.0#}"));
        Ring(x, paper, Ink);
    }

    /// <summary>Marks the paper's figure.</summary>
    public void Ring(double x, double value, string colour) => AddRing(x, Y(value), colour);

    public void Note(double x, double value, string text, string colour)
    {
        var note = AddLabel(x, Y(value) + HalfTextHeight, text, anchor: "start", colour);
        note.Add(Text("font-weight", "bold"));
    }

    /// <summary>The next line of the legend, for a colour.</summary>
    public void SwatchKey(string text, string colour)
    {
        const int Side = 14;
        var y = TakeLegendLine();
        AddRectangle(Right + 16, y - (Side / 2), Side, Side, colour);
        AddKeyLabel(y, text);
    }

    /// <summary>The next line of the legend, for the rings.</summary>
    public void RingKey(string text) => AddRingKey(TakeLegendLine(), text);

    /// <summary>For a chart whose notes stand where the legend would.</summary>
    public void RingKeyAtBottom(string text) => AddRingKey(Bottom - 8, text);

    public override string ToString() => _root + "\n";

    private void AddHeadings(string title, string xLabel)
    {
        var heading = AddLabel(Left, 28, title, anchor: "start");
        heading.Add(Number("font-size", 16), Text("font-weight", "bold"));

        AddLabel((Left + Right) / 2, Bottom + 44, xLabel);

        // The rotation turns its coordinates too.
        var upright = AddLabel(-(Top + Bottom) / 2, 20, _axis.Label);
        upright.Add(Text("transform", "rotate(-90)"));
    }

    private void AddGrid()
    {
        for (var value = _axis.Least; value <= _axis.Most; value += _axis.Step)
        {
            var y = Y(value);
            var stroke = Text("stroke", value == _axis.Least ? Ink : GridInk);
            Add("line", Number("x1", Left), Number("x2", Right), Number("y1", y), Number("y2", y), stroke);
            AddLabel(Left - 8, y + HalfTextHeight, Invariant($"{value}"), anchor: "end");
        }
    }

    private double TakeLegendLine()
    {
        var y = Top + 8 + (LegendLineHeight * _legendLines);
        _legendLines++;
        return y;
    }

    private void AddRingKey(double y, string text)
    {
        AddRing(Right + 23, y, Ink);
        AddKeyLabel(y, text);
    }

    private void AddKeyLabel(double y, string text) => AddLabel(Right + 38, y + HalfTextHeight, text, anchor: "start");

    private double Y(double value)
    {
        var share = (value - _axis.Least) / (_axis.Most - _axis.Least);
        return Math.Round(Bottom - (share * (Bottom - Top)), 1);
    }

    private void AddRectangle(double x, double y, double width, double height, string colour) =>
        Add(
            "rect",
            Number("x", x),
            Number("y", y),
            Number("width", width),
            Number("height", height),
            Text("fill", colour)
        );

    private void AddRing(double x, double y, string colour) =>
        Add(
            "circle",
            Number("cx", x),
            Number("cy", y),
            Number("r", 4.5),
            Text("fill", Background),
            Text("stroke", colour),
            Number("stroke-width", 1.8)
        );

    private XElement AddLabel(double x, double y, string text, string anchor = "middle", string colour = Ink) =>
        Add("text", Number("x", x), Number("y", y), Text("text-anchor", anchor), Text("fill", colour), text);

    private XElement Add(string name, params object[] content)
    {
        var element = new XElement(Svg + name, content);
        _root.Add(element);
        return element;
    }

    private static XAttribute Number(string name, double value) => new(name, Math.Round(value, 1));

    private static XAttribute Text(string name, string value) => new(name, value);
}
