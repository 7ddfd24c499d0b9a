using Dtr.Core.Reconciliation;

namespace Dtr.Web.Console.Charts;

/// <summary>Works out a <see cref="Chart"/>.</summary>
internal sealed class ChartLayout
{
    // In pixels. A bar's top is counted from its lane's.
    private const int AccessTop = 44;
    private const int AccessHeight = 20;
    private const int FirstLaneTop = 78;
    private const int LaneHeight = 70;
    private const int BarTop = 42;
    private const int BarHeight = 12;
    private const int GhostRowHeight = 40;
    private const int GhostDrop = 32;
    private const int MarkSpacing = 18;

    // Any further marks of one instant lie on top of each other.
    private const int MostMarkShifts = 4;

    // The room that a label needs, in percent.
    private const double LabelWidth = 7;
    private const double TickWidth = LabelWidth * 1.15;
    private const double CaptionWidth = LabelWidth * 0.7;
    private const double GhostCaptionWidth = LabelWidth * 1.6;

    private readonly Timeline _timeline;
    private readonly IReadOnlyList<NumberedRecord> _records;
    private readonly DateTimeOffset _horizon;
    private readonly DateTimeOffset? _nowIfElsewhere;
    private readonly TimeScale _scale;
    private readonly List<IGrouping<string, NumberedRecord>> _lanes;
    private readonly Dictionary<string, int> _laneTops = [];
    private readonly int _bottom = FirstLaneTop;

    /// <param name="at">The horizon, if it is not now.</param>
    public ChartLayout(Timeline timeline, IReadOnlyList<NumberedRecord> records, DateTimeOffset? at, DateTimeOffset now)
    {
        _timeline = timeline;
        _records = records;
        _horizon = at ?? now;
        _nowIfElsewhere = at is null ? null : now;
        _scale = new TimeScale([.. records.Select(row => row.Record.EffectiveAt), _horizon, now]);

        _lanes = [.. records.OrderBy(row => row.Record.EffectiveAt).GroupBy(row => row.Record.Engagement)];
        foreach (var lane in _lanes)
        {
            _laneTops[lane.Key] = _bottom;
            _bottom += lane.Any(row => row.IsGhost) ? LaneHeight + GhostRowHeight : LaneHeight;
        }
    }

    public Chart Arrange()
    {
        var ticks = WithRoom(_scale.Instants, TickWidth).Select(time => new Tick(_scale.PlaceOf(time), time));
        return new Chart(
            Bottom: _bottom,
            Ticks: [.. ticks],
            Horizon: _scale.PlaceOf(_horizon),
            Now: _nowIfElsewhere is { } now ? _scale.PlaceOf(now) : null,
            AccessBars: Bars(_timeline.PeriodsOfAccess(), BarKind.Access, AccessTop, AccessHeight),
            Lanes: [.. _lanes.Select(LaneOf)]
        );
    }

    private Lane LaneOf(IGrouping<string, NumberedRecord> records)
    {
        var name = records.Key;
        var top = _laneTops[name];

        var open = _timeline.PeriodsOf(all => all[name].Status == Status.Active && !all.Held.Contains(name));
        var paused = _timeline.PeriodsOf(all => all[name].Status == Status.Suspended || all.Held.Contains(name));
        var openBars = Bars(open, BarKind.Open, top + BarTop, BarHeight);
        var pausedBars = Bars(paused, BarKind.Paused, top + BarTop, BarHeight);

        var ties = records.Where(row => !row.IsWinner).SelectMany(TiesOf);
        var ghosts = Marks(records.Where(row => row.IsGhost), CaptionPlace.Below, GhostCaptionWidth);
        var others = Marks(records.Where(row => !row.IsGhost), CaptionPlace.Above, CaptionWidth);
        return new Lane(name, top, [.. openBars, .. pausedBars], [.. ties], [.. ghosts, .. others]);
    }

    /// <summary>A period that spans the horizon is cut in two there.</summary>
    private List<Bar> Bars(List<Period> periods, BarKind kind, int top, int height)
    {
        var ahead = Period.Except(periods, [new Period(DateTimeOffset.MinValue, _horizon)]);
        var past = Period.Except(periods, [new Period(_horizon, null)]);
        return
        [
            .. ahead.Select(period => BarOf(period, isAhead: true)),
            .. past.Select(period => BarOf(period, isAhead: false)),
        ];

        Bar BarOf(Period period, bool isAhead) =>
            new(kind, isAhead, _scale.PlaceOf(period.From), _scale.Between(period.From, period.Until), top, height);
    }

    private IEnumerable<Tie> TiesOf(NumberedRecord loser) =>
        _records
            .Where(row => row.IsWinner && row.Record.FactId == loser.Record.FactId)
            .Select(winner => new Tie(CentreOf(loser), CentreOf(winner)));

    private List<MarkGroup> Marks(IEnumerable<NumberedRecord> records, CaptionPlace caption, double captionWidth)
    {
        var instants = records.GroupBy(row => row.Record.EffectiveAt).ToList();
        var captioned = WithRoom(instants.Select(instant => instant.Key), captionWidth);

        var groups = new List<MarkGroup>();
        foreach (var instant in instants)
        {
            var marks = instant.Select((row, place) => new Mark(row, Math.Min(place, MostMarkShifts) * MarkSpacing));
            var place = captioned.Contains(instant.Key) ? caption : CaptionPlace.None;
            groups.Add(new MarkGroup(CentreOf(instant.First()), [.. marks], place));
        }

        return groups;
    }

    private Point CentreOf(NumberedRecord row)
    {
        var middleOfBar = _laneTops[row.Record.Engagement] + BarTop + (BarHeight / 2);
        return new Point(_scale.PlaceOf(row.Record.EffectiveAt), row.IsGhost ? middleOfBar + GhostDrop : middleOfBar);
    }

    /// <summary>Those of the instants whose labels have room, from left to right.</summary>
    private List<DateTimeOffset> WithRoom(IEnumerable<DateTimeOffset> instants, double width)
    {
        var kept = new List<DateTimeOffset>();
        foreach (var instant in instants)
        {
            if (kept.Count == 0 || _scale.Between(kept[^1], instant).Value >= width)
            {
                kept.Add(instant);
            }
        }

        return kept;
    }
}
