using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using static Dtr.Web.Console.Html;
using Numbered = (int Index, Dtr.Core.ExplainedRecord Item);

namespace Dtr.Web.Console;

/// <summary>The periods of access, and below them a lane for each engagement. Across is in percent and down in pixels, so text keeps its size at any width.</summary>
/// <param name="now">Null if that is the horizon.</param>
internal sealed class TimelineChart(
    Timeline timeline,
    List<Numbered> records,
    DateTimeOffset horizon,
    DateTimeOffset? now
)
{
    private const int FirstLane = 78;
    private const int LaneHeight = 70;
    private const int GhostHeight = 40;
    private const int BarTop = 42;
    private const int BarHeight = 12;
    private const double LabelWidth = 7;

    private readonly TimeScale _scale = new(
        records.Select(row => row.Item.Record.EffectiveAt).Append(horizon).Append(now ?? horizon)
    );
    private readonly Dictionary<string, int> _laneTops = [];

    public Html Render()
    {
        var (lanes, bottom) = (
            records.OrderBy(row => row.Item.Record.EffectiveAt).GroupBy(row => row.Item.Record.Engagement).ToList(),
            FirstLane
        );
        foreach (var lane in lanes)
        {
            _laneTops[lane.Key] = bottom;
            bottom += LaneHeight + (lane.Any(IsGhost) ? GhostHeight : 0);
        }

        var ticks = Spaced(_scale.Instants, instant => instant, LabelWidth * 1.15);
        return $"""
            <div class="chart"><svg width="100%" height="{bottom
                + 26}" role="group" aria-label="Timeline. The table of records below says the same in words.">
              <defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="3" height="6"/></pattern></defs>
              {Each(ticks, tick =>
                $"<line class=\"grid\" x1=\"{_scale[tick]}%\" x2=\"{_scale[tick]}%\" y1=\"24\" y2=\"{bottom + 4}\"/><text class=\"tick\" x=\"{_scale[tick]}%\" y=\"{bottom + 20}\">{tick.UtcDateTime:d MMM yyyy}</text>"
            )}
              {Line(now, "Now", "other", bottom)}{Line(horizon, now is null ? "Now" : "As of", "horizon", bottom)}
              <text class="lane" x="0" y="36">Access</text>{Bars(timeline.PeriodsOfAccess(), "access", 44, 20)}
              {Each(lanes, Lane)}
            </svg></div>
            <ul class="legend">
              {Key($"<rect class=\"access\" y=\"2\" width=\"22\" height=\"12\" rx=\"3\"/>", "Access")}{Key(
                $"<rect class=\"open\" y=\"2\" width=\"22\" height=\"12\" rx=\"3\"/>",
                "Engagement"
            )}
              {Key($"<rect class=\"paused\" y=\"2\" width=\"22\" height=\"12\" rx=\"3\"/>", "Suspended or held")}{Key(
                $"<circle class=\"mark scheduled\" cx=\"11\" cy=\"8\" r=\"6\"/>",
                "Scheduled"
            )}
              {Key(
                $"<circle class=\"mark ghost\" cx=\"11\" cy=\"8\" r=\"6\"/>",
                "Superseded or cancelled"
            )}<li>Dates are UTC. Long gaps are shortened.</li>
            </ul>
            """;

        static Html Key(Html shape, string name) =>
            $"""<li><svg width="22" height="16" aria-hidden="true">{shape}</svg>{name}</li>""";
    }

    private static bool IsGhost(Numbered row) => row.Item.Verdict is Verdict.Superseded or Verdict.Cancelled;

    private static string ShapeOf(FactRecord record) =>
        record switch
        {
            { State: RecordState.Canceled } => "M-6,-6L6,6M6,-6L-6,6",
            { Operation: Operation.Hire or Operation.Rehire or Operation.Resume } => "M-6,-9L9,0L-6,9Z",
            { Operation: Operation.Terminate } => "M-7,-7H7V7H-7Z",
            { Operation: Operation.Update } => "M-6,0A6,6 0 1 0 6,0A6,6 0 1 0 -6,0Z",
            _ => "M0,-9L9,0L0,9L-9,0Z",
        };

    private static string Caption(Numbered row) =>
        row.Item switch
        {
            { Verdict: Verdict.Cancelled } => $"{Layout.Name(row.Item.Record.Operation)}, cancelled",
            { Verdict: Verdict.Superseded } => $"{Layout.Name(row.Item.Record.Operation)}, superseded",
            _ => Layout.Name(row.Item.Record.Operation),
        };

    private Html Line(DateTimeOffset? time, string name, string kind, int bottom) =>
        If(
            time is not null,
            $"""<g class="{kind}"><line x1="{_scale[time]}%" x2="{_scale[time]}%" y1="18" y2="{bottom + 4}"/><text x="{_scale[time]}%" y="12">{name}</text></g>"""
        );

    private Html Lane(IGrouping<string, Numbered> lane)
    {
        var (name, top) = (lane.Key, _laneTops[lane.Key]);
        var title = name switch
        {
            "" => "Default engagement",
            RecordRules.EveryEngagement => "Every engagement",
            OperatorFacts.Engagement => "Operator",
            _ => name,
        };
        return $"""
            <line class="rule" x1="0" x2="100%" y1="{top}" y2="{top}"/><text class="lane" x="0" y="{top
                + 15}">{title}</text>
            {Bars(
                timeline.PeriodsOf(all => all[name].Status == Status.Active && !all.Held.Contains(name)),
                "open",
                top + BarTop,
                BarHeight
            )}
            {Bars(
                timeline.PeriodsOf(all => all[name].Status == Status.Suspended || all.Held.Contains(name)),
                "paused",
                top + BarTop,
                BarHeight
            )}
            {Each(lane.Where(row => row.Item.SupersededBy is not null), Tie)}
            {Marks([.. lane.Where(IsGhost)], captionBelow: true)}{Marks(
                [.. lane.Where(row => !IsGhost(row))],
                captionBelow: false
            )}
            """;
    }

    // What lies beyond the horizon is drawn as an outline.
    private Html Bars(List<Period> periods, string kind, int top, int height)
    {
        return $"{Each(Period.Except(periods, [new(DateTimeOffset.MinValue, horizon)]), period => Bar(period, $"{kind} ahead"))}{Each(Period.Except(periods, [new(horizon, null)]), period => Bar(period, kind))}";

        Html Bar(Period period, string classes) =>
            $"""<rect class="{classes}" x="{_scale[period.From]}%" width="{_scale[period.Until] - _scale[period.From]:0.#}%" y="{top}" height="{height}" rx="3"/>""";
    }

    private Html Tie(Numbered ghost) =>
        Each(
            records.Where(row => row.Item.SupersededBy is null && row.Item.Record.FactId == ghost.Item.Record.FactId),
            winner =>
                $"""<line class="tie" x1="{_scale[ghost.Item.Record.EffectiveAt]}%" y1="{Middle(ghost)}" x2="{_scale[winner.Item.Record.EffectiveAt]}%" y2="{Middle(winner)}"/>"""
        );

    private Html Marks(List<Numbered> rows, bool captionBelow)
    {
        var instants = rows.GroupBy(row => row.Item.Record.EffectiveAt).ToList();
        var captioned = Spaced(instants, instant => instant.Key, captionBelow ? LabelWidth * 1.6 : LabelWidth * 0.7);
        return Each(instants, instant =>
            $"""
                <svg x="{_scale[
                    instant.Key
                ]}%" y="{Middle(instant.First())}" overflow="visible">{Each(instant.Index(), Mark)}
                {If(
                    captioned.Contains(instant),
                    $"<text class=\"caption\" y=\"{(captionBelow ? 22 : -14)}\">{string.Join(", ", instant.Select(Caption).Distinct().Take(3))}</text>"
                )}</svg>
                """
        );

        static Html Mark((int Place, Numbered Row) mark) =>
            $"""
                <a href="#record-{mark.Row.Index}"><title>{Caption(mark.Row)} at {Layout.Spelled(
                    mark.Row.Item.Record.EffectiveAt
                )}: {mark.Row.Item.Reason}</title>
                <path class="mark {(IsGhost(mark.Row) ? "ghost" : mark.Row.Item.Verdict.Word())}{If(
                    mark.Row.Item.Record.State == RecordState.Canceled,
                    $" cross"
                )}" d="{ShapeOf(mark.Row.Item.Record)}" transform="translate({Math.Min(mark.Place, 4) * 18})"/></a>
                """;
    }

    private int Middle(Numbered row) =>
        _laneTops[row.Item.Record.Engagement] + BarTop + (BarHeight / 2) + (IsGhost(row) ? GhostHeight - 8 : 0);

    /// <summary>Those whose labels have room.</summary>
    private List<T> Spaced<T>(IEnumerable<T> items, Func<T, DateTimeOffset> instant, double width)
    {
        var kept = new List<T>();
        foreach (
            var item in items.Where(item => kept is [] || _scale[instant(item)] - _scale[instant(kept[^1])] >= width)
        )
        {
            kept.Add(item);
        }

        return kept;
    }
}
