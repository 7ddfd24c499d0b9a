using Dtr.Core.Formats;

namespace Dtr.Protocol.Serialization;

/// <summary>Reads the plain values of a message. Its sender is not trusted to have checked them.</summary>
internal static class WireValues
{
    public static bool IsTime(long ticks) => ticks >= 0 && ticks <= DateTime.MaxValue.Ticks;

    public static DateTimeOffset Time(long ticks)
    {
        if (!IsTime(ticks))
        {
            throw new DtrException("A time is out of range.");
        }

        return Instants.FromTicks(ticks);
    }

    public static DateTimeOffset? OptionalTime(bool isGiven, long ticks) => isGiven ? Time(ticks) : null;

    /// <summary>A word that only a newer version knows is read as the enum's zero.</summary>
    public static T Word<T>(string word)
        where T : struct, Enum => Words.Parse<T>(word) ?? default;
}
