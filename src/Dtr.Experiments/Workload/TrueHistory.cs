namespace Dtr.Experiments.Workload;

/// <summary>The paper's compact state.</summary>
internal readonly record struct Account(bool Active, string? Value)
{
    public const string Attribute = "value";

    public static Account Of(State state) => new(state.Active, state.Attributes[Attribute]);

    /// <summary>The paper's transition function.</summary>
    public Account After(Operation operation, string? value) =>
        operation switch
        {
            Operation.Hire or Operation.Rehire => new(true, value),
            Operation.Terminate => this with { Active = false },
            _ => Active ? this with { Value = value } : this,
        };
}

/// <summary>What the source held about a fact, from the time that it was entered.</summary>
internal sealed record Belief(DateTimeOffset EnteredAt, DateTimeOffset EffectiveAt, string? Value, bool Stands = true);

/// <summary>The last belief is the truth. Any before it are the source's mistakes.</summary>
internal sealed record TrueFact(string Id, Operation Operation, List<Belief> Beliefs);

/// <summary>One identity's hidden history. Expected states come from here, and never from records or the reconciler.</summary>
internal sealed record TrueHistory(string Subject, List<TrueFact> Facts)
{
    public Account Truth => At(DateTimeOffset.MaxValue);

    /// <summary>The state that the source itself showed at a time.</summary>
    public Account At(DateTimeOffset time) =>
        Facts
            .Select(fact => (fact.Operation, Belief: fact.Beliefs.FindLast(belief => belief.EnteredAt <= time)))
            .Where(fact => fact.Belief is { Stands: true } belief && belief.EffectiveAt <= time)
            .OrderBy(fact => fact.Belief?.EffectiveAt)
            .Aggregate(default(Account), (account, fact) => account.After(fact.Operation, fact.Belief?.Value));
}
