namespace Dtr.Intake.Tables;

/// <summary>
/// Lets the start of a sequence be read many times, and no further than it is needed, before the whole is read once.
/// </summary>
internal sealed class Lookahead<T>(IEnumerable<T> items, Func<T, int> lengthOf)
{
    private readonly IEnumerator<T> _source = items.GetEnumerator();
    private readonly List<T> _seen = [];

    /// <summary>The items among which a header is looked for. Where they are very long, they are fewer.</summary>
    public IEnumerable<T> Start()
    {
        var length = 0;
        foreach (var item in From(0).Take(TableOptions.MostTitleRows))
        {
            yield return item;
            length += lengthOf(item);
            if (length > TableLimits.RowLength)
            {
                yield break;
            }
        }
    }

    /// <summary>The items from this index on. They are remembered, so they can be read again.</summary>
    public IEnumerable<T> From(int start)
    {
        for (var index = start; ; index++)
        {
            if (index == _seen.Count)
            {
                if (!_source.MoveNext())
                {
                    yield break;
                }

                _seen.Add(_source.Current);
            }

            yield return _seen[index];
        }
    }

    /// <summary>The items from this index on, for the last time. No more of them are remembered.</summary>
    public IEnumerable<T> Drain(int start)
    {
        using var source = _source;
        foreach (var item in _seen.Skip(start))
        {
            yield return item;
        }

        while (source.MoveNext())
        {
            yield return source.Current;
        }
    }
}
