namespace Dtr.Experiments.Workload;

/// <summary>The paper's compact state: whether an identity is active, and the value of its one attribute.</summary>
internal readonly record struct CompactState(bool Active, string? Value)
{
    public const string Attribute = "value";

    public static readonly CompactState Initial = new(Active: false, Value: null);

    public static CompactState Of(State state) => new(state.Active, state.Attributes[Attribute]);

    /// <summary>The paper's transition function.</summary>
    public CompactState After(Operation operation, string? value) =>
        operation switch
        {
            Operation.Hire or Operation.Rehire => new CompactState(Active: true, value),
            Operation.Terminate => this with { Active = false },
            _ => Active ? this with { Value = value } : this,
        };
}
