using System.Globalization;

namespace Dtr.Web.Console.Charts;

/// <summary>
/// Where everything in a person's timeline goes: the periods of access, and below them a lane for each engagement.
/// Across is in percent and down in pixels, so text keeps its size at any width.
/// </summary>
/// <param name="Bottom">Where the last lane ends.</param>
/// <param name="Now">Null if that is the horizon.</param>
public sealed record Chart(
    int Bottom,
    IReadOnlyList<Tick> Ticks,
    Percent Horizon,
    Percent? Now,
    IReadOnlyList<Bar> AccessBars,
    IReadOnlyList<Lane> Lanes
);

/// <summary>A share of the chart's width, which prints as SVG reads it in any culture.</summary>
public readonly record struct Percent(double Value)
{
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Value:0.#}%");
}

public sealed record Tick(Percent X, DateTimeOffset Time);

public sealed record Lane(
    string Engagement,
    int Top,
    IReadOnlyList<Bar> Bars,
    IReadOnlyList<Tie> Ties,
    IReadOnlyList<MarkGroup> Marks
);

/// <summary>Each is a class in console.css.</summary>
public enum BarKind
{
    Access,
    Open,
    Paused,
}

/// <param name="IsAhead">It lies beyond the horizon, and is drawn as an outline.</param>
public sealed record Bar(BarKind Kind, bool IsAhead, Percent X, Percent Width, int Top, int Height);

public readonly record struct Point(Percent X, int Y);

/// <summary>A line from a record that lost to the one that beat it.</summary>
public sealed record Tie(Point Loser, Point Winner);

public enum CaptionPlace
{
    /// <summary>There is no room for one.</summary>
    None,
    Above,
    Below,
}

/// <summary>The records of one lane that take effect at one instant, side by side.</summary>
public sealed record MarkGroup(Point At, IReadOnlyList<Mark> Marks, CaptionPlace Caption);

/// <param name="Shift">How many pixels it stands to the right of its group's first.</param>
public sealed record Mark(NumberedRecord Row, int Shift);
