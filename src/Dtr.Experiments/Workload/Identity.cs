namespace Dtr.Experiments.Workload;

/// <summary>One invented person: what truly happened, and the records that tell of it.</summary>
/// <param name="Emitted">In the source's order.</param>
/// <param name="Delivered">With replays and disorder.</param>
internal sealed record Identity(TrueHistory History, FactRecord[] Emitted, FactRecord[] Delivered);
