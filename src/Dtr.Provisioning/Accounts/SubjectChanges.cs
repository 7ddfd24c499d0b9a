using Dtr.Core.Accounts;

namespace Dtr.Provisioning.Accounts;

/// <summary>What a target is to be told about one subject, and what is known of that subject's account there.</summary>
/// <param name="All">In order. Those before the last say which attributes the subject once had.</param>
internal sealed record SubjectChanges(IReadOnlyList<Change> All)
{
    /// <summary>The change to deliver.</summary>
    public Change Last => All[^1];

    public string Subject => Last.Subject;

    public AccountLink? Link { get; init; }

    /// <summary>Null if the account has never been looked at.</summary>
    public Standing? Standing { get; init; }

    /// <summary>Accounts that an operator has said are not this subject's.</summary>
    public IReadOnlyCollection<string> Disowned { get; init; } = [];

    /// <summary>A request of DTR's own to disable the account got no answer, and may have landed late.</summary>
    public bool MayHaveLateDisable { get; init; }

    /// <summary>The standing holds all that DTR itself has done to the account. Only a delivery can know that.</summary>
    public bool HasNoRequestInDoubt { get; init; }

    /// <summary>Those that have taken effect. Empty unless they were asked for.</summary>
    public IReadOnlyList<FactRecord> Facts { get; init; } = [];

    /// <summary>Null if the subject does not have it now.</summary>
    public string? ValueOf(string? attribute) =>
        attribute is null ? null : NullIfEmpty(Last.State.Attributes[attribute]);

    /// <summary>Every value that the attribute has had, the newest first.</summary>
    public IEnumerable<string> ValuesEverOf(string? attribute)
    {
        if (attribute is null)
        {
            return [];
        }

        var announced = All.Reverse().Select(change => change.State.Attributes[attribute]);
        var recorded = Facts.Select(fact => fact.Attributes[attribute]);
        return announced.Concat(recorded).Select(NullIfEmpty).OfType<string>().Distinct();
    }

    public bool EverHad(string attribute) => All.Any(change => change.State.Attributes[attribute] is not null);

    private static string? NullIfEmpty(string? value) => value is "" ? null : value;
}
