using System.Collections;
using Dtr.Core.Formats;
using Pair = System.Collections.Generic.KeyValuePair<string, string?>;

namespace Dtr.Core;

/// <summary>Immutable attributes, sorted by name and compared by value.</summary>
public sealed class AttributeSet : IEnumerable<Pair>, IEquatable<AttributeSet>
{
    private readonly Pair[] _pairs;

    private AttributeSet(Pair[] sorted) => _pairs = sorted;

    public static AttributeSet Empty { get; } = new([]);

    public int Count => _pairs.Length;

    internal ReadOnlySpan<Pair> Pairs => _pairs;

    /// <summary>The attribute's value, or null if it has none.</summary>
    public string? this[string name] => Array.Find(_pairs, pair => pair.Key == name).Value;

    /// <exception cref="ArgumentException">A name is given twice.</exception>
    public static AttributeSet Of(params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        var pairs = new Pair[attributes.Length];
        for (var i = 0; i < pairs.Length; i++)
        {
            pairs[i] = new(attributes[i].Name, attributes[i].Value);
        }

        return From(pairs);
    }

    /// <exception cref="ArgumentException">A name is given twice.</exception>
    public static AttributeSet From(IEnumerable<Pair> attributes) =>
        Adopt([.. attributes], out var repeated)
        ?? throw new ArgumentException($"{Text.Quote(repeated)} is given twice.", nameof(attributes));

    /// <summary>Takes over the array. Null if a name is repeated.</summary>
    internal static AttributeSet? Adopt(Pair[] pairs, out string repeated)
    {
        repeated = "";
        pairs.AsSpan().Sort(static (a, b) => string.CompareOrdinal(a.Key, b.Key));
        for (var i = 1; i < pairs.Length; i++)
        {
            if (pairs[i].Key == pairs[i - 1].Key)
            {
                repeated = pairs[i].Key;
                return null;
            }
        }

        return pairs.Length == 0 ? Empty : new(pairs);
    }

    /// <summary>These attributes with the patch's on top. A null in the patch removes its attribute.</summary>
    internal AttributeSet Merge(AttributeSet patch)
    {
        if (patch.Count == 0)
        {
            return this;
        }

        var merged = new Pair[Count + patch.Count];
        var length = 0;
        var next = 0;
        foreach (var pair in patch._pairs)
        {
            while (next < Count && string.CompareOrdinal(_pairs[next].Key, pair.Key) is var order and <= 0)
            {
                if (order < 0)
                {
                    merged[length++] = _pairs[next];
                }

                next++;
            }

            if (pair.Value is not null)
            {
                merged[length++] = pair;
            }
        }

        Pairs[next..].CopyTo(merged.AsSpan(length));
        Array.Resize(ref merged, length + Count - next);
        return new(merged);
    }

    internal static int Compare(AttributeSet a, AttributeSet b)
    {
        for (var i = 0; i < a.Count && i < b.Count; i++)
        {
            var order = string.CompareOrdinal(a._pairs[i].Key, b._pairs[i].Key);
            order = order != 0 ? order : string.CompareOrdinal(a._pairs[i].Value, b._pairs[i].Value);
            if (order != 0)
            {
                return order;
            }
        }

        return a.Count.CompareTo(b.Count);
    }

    public bool Equals(AttributeSet? other) =>
        ReferenceEquals(this, other) || (other is not null && Compare(this, other) == 0);

    public override bool Equals(object? obj) => Equals(obj as AttributeSet);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (var (name, value) in _pairs)
        {
            hash.Add(name);
            hash.Add(value);
        }

        return hash.ToHashCode();
    }

    /// <summary>Names only, so that a record that reaches a log gives no values away.</summary>
    public override string ToString() => $"{{{string.Join(", ", _pairs.Select(pair => pair.Key))}}}";

    public IEnumerator<Pair> GetEnumerator() => ((IEnumerable<Pair>)_pairs).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
