namespace Dtr.Intake.Tables;

/// <summary>Lets the start of a sequence be read many times, and no further than it is needed, before the whole is read once.</summary>
internal sealed class Lookahead<T>(IEnumerable<T> items)
{
    private readonly IEnumerator<T> _source = items.GetEnumerator();
    private readonly List<T> _seen = [];

    public IEnumerable<T> From(int index)
    {
        for (; index < _seen.Count || _source.MoveNext(); index++)
        {
            if (index == _seen.Count)
            {
                _seen.Add(_source.Current);
            }

            yield return _seen[index];
        }
    }

    public IEnumerable<T> Drain(int index)
    {
        using var source = _source;
        foreach (var item in _seen.Skip(index))
        {
            yield return item;
        }

        while (source.MoveNext())
        {
            yield return source.Current;
        }
    }
}
