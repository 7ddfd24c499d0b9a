namespace Dtr.Client;

/// <summary>A subject after an operator's hold or release.</summary>
public sealed class HoldResult
{
    internal HoldResult(SubjectState state, IReadOnlyList<string> sourceHolds)
    {
        State = state;
        SourceHolds = sourceHolds;
    }

    public SubjectState State { get; }

    /// <summary>The engagements on which a source has a hold. Only that source's RELEASE record lifts one.</summary>
    public IReadOnlyList<string> SourceHolds { get; }
}
