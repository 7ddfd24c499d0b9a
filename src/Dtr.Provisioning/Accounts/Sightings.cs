namespace Dtr.Provisioning.Accounts;

/// <summary>Something that the planner needs to know.</summary>
internal abstract record Question;

/// <summary>One for the target.</summary>
internal abstract record AccountQuestion : Question
{
    public sealed record ById(string Id) : AccountQuestion;

    /// <summary>With every field, which a search or a listing may not give.</summary>
    public sealed record Whole(string Id) : AccountQuestion;

    /// <param name="Need">How much the plan depends on the answer.</param>
    public sealed record Search(AccountKey Key, string Value, Need Need) : AccountQuestion;
}

internal enum Need
{
    /// <summary>An account that is overlooked would leave a leaver with access.</summary>
    Certain,

    /// <summary>A server that cannot answer must not hold the plan up.</summary>
    BestEffort,

    /// <summary>The target itself will refuse the plan if the answer is not empty, so it can be asked then.</summary>
    AfterConflict,
}

/// <summary>One for DTR's own database.</summary>
internal abstract record SubjectQuestion : Question
{
    public sealed record Named(string Subject) : SubjectQuestion;

    /// <summary>
    /// One that has announced a change, with its <see cref="SubjectChanges.Facts"/>, which cost a reading of its
    /// journal.
    /// </summary>
    public sealed record WithFacts(string Subject) : SubjectQuestion;

    public sealed record LinkedTo(string Account) : SubjectQuestion;

    /// <summary>Those whose attribute has or once had the value, in any letter case.</summary>
    public sealed record With(string Attribute, string Value) : SubjectQuestion;
}

/// <summary>
/// The answers that one subject's plan is made from. A question that has no answer yet gets an empty one, and is noted.
/// The caller then discards that plan, finds the answer, and plans again. So the planner does no I/O, and yet a delivery
/// asks the target only what its plan depends on.
/// </summary>
internal sealed class Sightings
{
    private readonly Dictionary<AccountQuestion, IReadOnlyList<Account>> _accounts = [];
    private readonly Dictionary<SubjectQuestion, IReadOnlyList<SubjectChanges>> _subjects = [];

    /// <summary>The first that the last plan asked. Null if that plan stands.</summary>
    public Question? Unanswered { get; private set; }

    public IReadOnlyList<Account> Ask(AccountQuestion question) =>
        _accounts.GetValueOrDefault(question) ?? Note<Account>(question);

    public IReadOnlyList<SubjectChanges> Ask(SubjectQuestion question) =>
        _subjects.GetValueOrDefault(question) ?? Note<SubjectChanges>(question);

    public void Answer(AccountQuestion question, IReadOnlyList<Account> accounts)
    {
        _accounts[question] = accounts;
        Unanswered = null;
    }

    public void Answer(SubjectQuestion question, IReadOnlyList<SubjectChanges> subjects)
    {
        _subjects[question] = subjects;
        Unanswered = null;
    }

    private T[] Note<T>(Question question)
    {
        Unanswered ??= question;
        return [];
    }
}
