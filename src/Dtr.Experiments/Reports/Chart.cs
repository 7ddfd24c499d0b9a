using System.Xml.Linq;

namespace Dtr.Experiments.Reports;

/// <summary>
/// A plot area with a title, a value axis and a legend, drawn as SVG.
/// A plotting library would add native code and fonts for every platform to the tool, for three figures.
/// </summary>
internal sealed class Chart
{
    public const double Left = 64;
    public const double Right = 610;
    private const double Top = 52;
    private const double Bottom = 350;
    private const string Ink = "#222";
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly XElement _root = new(Svg + "svg");
    private readonly (double Least, double Most) _range;
    private int _keys;

    public Chart(string title, string xLabel, string yLabel, double least, double most, double step)
    {
        _range = (least, most);
        Set(
            _root,
            ("viewBox", "0 0 800 410"),
            ("width", 800),
            ("height", 410),
            ("font-family", "sans-serif"),
            ("font-size", 13),
            ("role", "img")
        );
        Add("title").Value = title;
        Add("rect", ("width", 800), ("height", 410), ("fill", "#fff"));
        Set(Label(Left, 28, title, "start"), ("font-size", 16), ("font-weight", "bold"));
        Label((Left + Right) / 2, Bottom + 44, xLabel);
        Set(Label(-(Top + Bottom) / 2, 20, yLabel), ("transform", "rotate(-90)"));
        for (var value = least; value <= most; value += step)
        {
            Add(
                "line",
                ("x1", Left),
                ("x2", Right),
                ("y1", Y(value)),
                ("y2", Y(value)),
                ("stroke", value == least ? Ink : "#e2e2e2")
            );
            Label(Left - 8, Y(value) + 4, FormattableString.Invariant($"{value}"), "end");
        }
    }

    public void Tick(double x, string text) => Label(x, Bottom + 20, text);

    public void Line(IEnumerable<(double X, double Value)> points, string colour) =>
        Add(
            "polyline",
            (
                "points",
                string.Join(' ', points.Select(point => FormattableString.Invariant($"{point.X:0.#},{Y(point.Value)}")))
            ),
            ("fill", "none"),
            ("stroke", colour),
            ("stroke-width", 2.5)
        );

    public void Bar(double x, double width, double value, double paper, string colour)
    {
        Add(
            "rect",
            ("x", x - (width / 2)),
            ("y", Y(value)),
            ("width", width),
            ("height", Math.Round(Bottom - Y(value), 1)),
            ("fill", colour)
        );
        Label(x, Y(Math.Max(value, paper)) - 9, FormattableString.Invariant($"{value:0.0#}"));
        Ring(x, paper, Ink);
    }

    /// <summary>Marks the paper's figure.</summary>
    public void Ring(double x, double value, string colour) => Circle(x, Y(value), colour);

    public void Note(double x, double value, string text, string colour) =>
        Set(Label(x, Y(value) + 4, text, "start"), ("fill", colour), ("font-weight", "bold"));

    /// <summary>A line of the legend: a swatch, or with no colour the paper's ring.</summary>
    public void Key(string text, string? colour = null, bool atBottom = false)
    {
        var y = atBottom ? Bottom - 8 : Top + 8 + (24 * _keys++);
        _ = colour is null
            ? Circle(Right + 23, y, Ink)
            : Add("rect", ("x", Right + 16), ("y", y - 7), ("width", 14), ("height", 14), ("fill", colour));
        Label(Right + 38, y + 4, text, "start");
    }

    public override string ToString() => _root + "\n";

    private double Y(double value) =>
        Math.Round(Bottom - ((value - _range.Least) / (_range.Most - _range.Least) * (Bottom - Top)), 1);

    private XElement Circle(double x, double y, string colour) =>
        Add("circle", ("cx", x), ("cy", y), ("r", 4.5), ("fill", "#fff"), ("stroke", colour), ("stroke-width", 1.8));

    private XElement Label(double x, double y, string text, string anchor = "middle")
    {
        var label = Add("text", ("x", x), ("y", y), ("text-anchor", anchor), ("fill", Ink));
        label.Value = text;
        return label;
    }

    private XElement Add(string name, params (string, object)[] attributes)
    {
        var element = new XElement(Svg + name);
        _root.Add(element);
        Set(element, attributes);
        return element;
    }

    private static void Set(XElement element, params (string Name, object Value)[] attributes) =>
        Array.ForEach(attributes, attribute =>
            element.SetAttributeValue(
                attribute.Name,
                attribute.Value is double number ? Math.Round(number, 1) : attribute.Value
            )
        );
}
