namespace Dtr.Core.Subjects;

/// <summary>Records of one subject that are judged together.</summary>
/// <param name="Id">
/// Stays the same when a submission is retried, so that the retry gets the first attempt's outcomes.
/// </param>
internal sealed record Submission(long Id, string By, IReadOnlyList<FactRecord> Records)
{
    public static readonly Submission None = new(0, "", []);
}

/// <summary>One journal row: all that one command did to a subject, so that none of it can be lost alone.</summary>
/// <param name="Stored">The records that were new.</param>
/// <param name="Unscheduled">Facts that left the schedule: fired, moved or cancelled.</param>
/// <param name="Scheduled">Facts that entered it, after those have left.</param>
internal sealed record Entry(
    string Subject,
    DateTimeOffset RecordedAt,
    DateTimeOffset Horizon,
    Submission Stored,
    Change? Change,
    IReadOnlyList<string> Unscheduled,
    IReadOnlyList<ScheduledAction> Scheduled
) : JournalItem
{
    /// <summary>Set in the entry with which an operator brings back a subject that was set aside.</summary>
    public Mend? Mend { get; init; }

    public override Entry Content => this;

    // A record prints every property, and this one's content is itself.
    public override string ToString() => $"An entry of {Subject}";
}

/// <summary>What to journal, if anything, and what to answer once it is on disk.</summary>
internal sealed record Decision(Entry? Entry, IReadOnlyList<RecordResult> Results);
