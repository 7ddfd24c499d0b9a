namespace Dtr.Experiments.Workload;

/// <summary>
/// One identity's hidden history. Expected states come from here, and never from records or the reconciler.
/// </summary>
internal sealed record TrueHistory(string Subject, List<TrueFact> Facts)
{
    public CompactState Truth => At(DateTimeOffset.MaxValue);

    /// <summary>The state that the source itself showed at a time.</summary>
    public CompactState At(DateTimeOffset time)
    {
        var inEffect = new List<(Operation Operation, FactVersion Version)>();
        foreach (var fact in Facts)
        {
            var shown = fact.Versions.FindLast(version => version.EnteredAt <= time);
            if (shown is { Cancelled: false } && shown.EffectiveAt <= time)
            {
                inEffect.Add((fact.Operation, shown));
            }
        }

        var state = CompactState.Initial;
        foreach (var (operation, version) in inEffect.OrderBy(fact => fact.Version.EffectiveAt))
        {
            state = state.After(operation, version.Value);
        }

        return state;
    }
}

/// <summary>The last version is the truth. Any before it are the source's mistakes.</summary>
internal sealed record TrueFact(string Id, Operation Operation, List<FactVersion> Versions);

/// <summary>What the source held about a fact, from the time that it was entered.</summary>
internal sealed record FactVersion(
    DateTimeOffset EnteredAt,
    DateTimeOffset EffectiveAt,
    string? Value,
    bool Cancelled = false
);
