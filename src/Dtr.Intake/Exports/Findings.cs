namespace Dtr.Intake.Exports;

/// <summary>
/// What an import tells its user. Every rejected row is named; of each kind of warning, only the first few.
/// </summary>
internal sealed class Findings(Action<string> note, Action<string> warn, Action<string> reject)
{
    private const int MostOfAKind = 20;

    private readonly Dictionary<string, int> _countsByKind = [];

    public int Rejected { get; private set; }

    public void Note(string message) => note(message);

    public void Warn(string message) => warn(message);

    /// <param name="kind">Finishes "… and 7 more".</param>
    public void WarnOfKind(string kind, string message)
    {
        var count = _countsByKind.GetValueOrDefault(kind) + 1;
        _countsByKind[kind] = count;
        if (count <= MostOfAKind)
        {
            warn(message);
        }
    }

    public void Reject(string message)
    {
        Rejected++;
        reject(message);
    }

    /// <summary>Says how many warnings of each kind were left out.</summary>
    public void SumUp()
    {
        foreach (var (kind, count) in _countsByKind.Where(kind => kind.Value > MostOfAKind))
        {
            warn($"… and {count - MostOfAKind:N0} more {kind}");
        }
    }
}
