namespace Dtr.Core.Subjects;

/// <summary>A question about one subject.</summary>
/// <param name="At">The time to look at. Null is now.</param>
/// <param name="KnownAt">Only the records that had been received by then count. Null is all of them.</param>
internal sealed record SubjectQuery(string Subject, DateTimeOffset? At = null, DateTimeOffset? KnownAt = null);

/// <summary>A page of the change feed.</summary>
/// <param name="After">The cursor of the last change that was seen, or empty for the feed's start.</param>
/// <param name="Limit">0 leaves the size of the page to the node.</param>
internal sealed record ChangeQuery(string After = "", string? Subject = null, int Limit = 0);

/// <summary>A page of the scheduled actions, soonest first.</summary>
/// <param name="After">The cursor that the page before gave.</param>
/// <param name="Limit">0 leaves the size of the page to the node.</param>
internal sealed record UpcomingQuery(DateTimeOffset? Until = null, string? After = null, int Limit = 0);

/// <summary>An attribute that a person must have, with exactly this value.</summary>
internal sealed record AttributeFilter(string Name, string Value);

/// <summary>A page of the people who match every condition that is given.</summary>
internal sealed record PeopleQuery
{
    public string After { get; init; } = "";

    /// <summary>0 leaves the size of the page to the node.</summary>
    public int Limit { get; init; }

    /// <summary>Each must be part of the id or of an attribute, in any letter case.</summary>
    public string Words { get; init; } = "";

    public Status? Status { get; init; }

    public bool? Active { get; init; }

    public bool? Held { get; init; }

    public IReadOnlyList<AttributeFilter> Attributes { get; init; } = [];
}
