namespace Dtr.Web.Console;

/// <summary>
/// Places instants from left to right, in percent. A gap's width grows with the logarithm of its length, so that a correction
/// of two days can be seen beside ten years of service.
/// </summary>
internal sealed class TimeScale
{
    private const double Left = 5;
    private const double Right = 93;

    private readonly double[] _places;

    public TimeScale(IEnumerable<DateTimeOffset> instants)
    {
        Instants = [.. instants.Distinct().Order()];
        var total = 0.0;
        var sums = Instants
            .Select(
                (instant, index) =>
                    total += index == 0 ? 0 : 1 + Math.Log10(1 + (instant - Instants[index - 1]).TotalDays)
            )
            .ToList();
        _places = [.. sums.Select(sum => total == 0 ? 50 : Left + ((Right - Left) * sum / total))];
    }

    public DateTimeOffset[] Instants { get; }

    /// <summary>Null is the end of time. An instant that is not on the scale goes to the next that is, or to an edge.</summary>
    public double this[DateTimeOffset? instant] =>
        instant is not { } time || time > Instants[^1] ? 100
        : time < Instants[0] ? 0
        : Math.Round(
            _places[
                Array.BinarySearch(Instants, time) is var found and >= 0 ? found : ~Array.BinarySearch(Instants, time)
            ],
            1
        );
}
