namespace Dtr.Core.Imports;

/// <summary>A subject with the winner of each of its facts, which is what an export is compared with.</summary>
internal sealed record SubjectFacts(string Subject, IReadOnlyList<FactRecord> Winners)
{
    /// <summary>Its journal has a damaged row, so its facts are not known and none are given.</summary>
    public bool IsSetAside { get; init; }
}
