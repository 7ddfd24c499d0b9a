namespace Dtr.Provisioning.Accounts;

/// <summary>What a target is to be told about one subject.</summary>
/// <param name="All">In order. Those before the last say which attributes the subject once had.</param>
/// <param name="LinkedAccountId">The subject's account at the target, as far as it is known.</param>
internal sealed record SubjectChanges(IReadOnlyList<Change> All, string? LinkedAccountId)
{
    /// <summary>The change to deliver.</summary>
    public Change Last => All[^1];

    public bool EverHad(string attribute) => All.Any(change => change.State.Attributes[attribute] is not null);
}
