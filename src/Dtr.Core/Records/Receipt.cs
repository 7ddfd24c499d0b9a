namespace Dtr.Core;

public enum Outcome
{
    /// <summary>Stored, and now its fact's winner.</summary>
    Applied = 1,

    /// <summary>Stored for audit. A fresher revision is known.</summary>
    Stale = 2,

    /// <summary>An equal record is already stored.</summary>
    Duplicate = 3,

    /// <summary>Not stored.</summary>
    Rejected = 4,
}

/// <summary>Why a record was rejected.</summary>
public sealed record Problem(string Field, string Cause)
{
    public override string ToString() => Field is "" ? Cause : $"{Field}: {Cause}";
}

/// <summary>What became of one record, judged after its whole submission.</summary>
public sealed record RecordResult(Outcome Outcome)
{
    internal static readonly RecordResult Applied = new(Outcome.Applied);
    internal static readonly RecordResult Stale = new(Outcome.Stale);
    internal static readonly RecordResult Duplicate = new(Outcome.Duplicate);

    /// <summary>The subject has another record with this event id and different content. Both are kept.</summary>
    public bool Conflict { get; init; }

    public Problem? Problem { get; init; }

    public string? Warning { get; init; }

    internal static RecordResult Rejected(Problem problem) => new(Outcome.Rejected) { Problem = problem };
}

/// <summary>The answer to a submission. Every record that was not rejected is on disk.</summary>
public sealed class Receipt
{
    internal Receipt(IReadOnlyList<RecordResult> results) => Results = results;

    public int Applied => Count(Outcome.Applied);

    public int Stale => Count(Outcome.Stale);

    public int Duplicate => Count(Outcome.Duplicate);

    public int Rejected => Count(Outcome.Rejected);

    public int Conflicts => Results.Count(result => result.Conflict);

    /// <summary>One result for each record, in the order in which they were given.</summary>
    public IReadOnlyList<RecordResult> Results { get; }

    private int Count(Outcome outcome) => Results.Count(result => result.Outcome == outcome);
}
