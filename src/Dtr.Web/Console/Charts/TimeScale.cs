namespace Dtr.Web.Console.Charts;

/// <summary>
/// Places instants from left to right, in percent. A gap's width grows with the logarithm of its length, so that a
/// correction of two days can be seen beside ten years of service.
/// </summary>
internal sealed class TimeScale
{
    private const double LeftPercent = 5;
    private const double RightPercent = 93;
    private const double MiddlePercent = 50;

    private readonly double[] _places;

    public TimeScale(IEnumerable<DateTimeOffset> instants)
    {
        Instants = [.. instants.Distinct().Order()];

        var distances = new double[Instants.Length];
        for (var index = 1; index < Instants.Length; index++)
        {
            distances[index] = distances[index - 1] + WidthOf(Instants[index] - Instants[index - 1]);
        }

        var whole = distances[^1];
        _places = [.. distances.Select(distance => Place(distance, whole))];
    }

    public DateTimeOffset[] Instants { get; }

    /// <summary>
    /// Null is the end of time. An instant that is not on the scale goes to the next that is, or to an edge.
    /// </summary>
    public Percent PlaceOf(DateTimeOffset? instant)
    {
        if (instant is not { } time || time > Instants[^1])
        {
            return new Percent(100);
        }

        if (time < Instants[0])
        {
            return new Percent(0);
        }

        var found = Array.BinarySearch(Instants, time);
        var index = found >= 0 ? found : ~found;
        return new Percent(Math.Round(_places[index], 1));
    }

    public Percent Between(DateTimeOffset from, DateTimeOffset? until) =>
        new(PlaceOf(until).Value - PlaceOf(from).Value);

    private static double WidthOf(TimeSpan gap) => 1 + Math.Log10(1 + gap.TotalDays);

    private static double Place(double distance, double whole) =>
        whole == 0 ? MiddlePercent : LeftPercent + ((RightPercent - LeftPercent) * distance / whole);
}
