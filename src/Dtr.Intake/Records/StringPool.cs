namespace Dtr.Intake.Records;

/// <summary>Remembers recent strings, so that repeated text is allocated once. A collision just replaces the older one.</summary>
internal sealed class StringPool
{
    private const int Slots = 4096;
    private readonly string?[] _recent = new string?[Slots];

    public string Get(ReadOnlySpan<char> text)
    {
        var hash = 2166136261;
        foreach (var unit in text)
        {
            hash = (hash ^ unit) * 16777619;
        }

        ref var slot = ref _recent[hash % Slots];
        return slot is not null && text.SequenceEqual(slot) ? slot : slot = text.ToString();
    }
}
