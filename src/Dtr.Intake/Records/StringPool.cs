namespace Dtr.Intake.Records;

/// <summary>
/// Remembers recent strings, so that repeated text is allocated once. A collision just replaces the older one.
/// </summary>
internal sealed class StringPool
{
    private const int Slots = 4096;

    // Longer text seldom repeats, and must not be kept alive.
    private const int LongestShared = 1024;

    // The constants of the 32-bit FNV-1a hash.
    private const uint HashBasis = 2166136261;
    private const uint HashPrime = 16777619;

    private readonly string?[] _recent = new string?[Slots];

    public string Get(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestShared)
        {
            return text.ToString();
        }

        var hash = HashBasis;
        foreach (var unit in text)
        {
            hash = (hash ^ unit) * HashPrime;
        }

        ref var slot = ref _recent[hash % Slots];
        if (slot is null || !text.SequenceEqual(slot))
        {
            slot = text.ToString();
        }

        return slot;
    }
}
