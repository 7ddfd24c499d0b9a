using Dtr.Intake.Records;

namespace Dtr.Intake.Exports;

/// <summary>A row of an export that has been read and checked.</summary>
/// <param name="Key">The engagement column's value, or empty.</param>
internal abstract record ExportRow(Place Place, string Key, AttributeSet Attributes);

/// <summary>What a roster's status column says.</summary>
internal enum RosterStatus
{
    Unstated,
    Active,
    Inactive,
}

/// <param name="StartAsEnd">
/// When access would end if the start date stood in the end column. It lets a start be compared with an end, day for
/// day.
/// </param>
/// <param name="EndAfterStart">The earliest of the ends that are not left over from an earlier stint.</param>
internal sealed record RosterRow(
    Place Place,
    string Key,
    AttributeSet Attributes,
    DateTimeOffset Start,
    DateTimeOffset StartAsEnd,
    DateTimeOffset? End,
    DateTimeOffset? EndAfterStart,
    RosterStatus Status
) : ExportRow(Place, Key, Attributes)
{
    public DoubtfulStatus? DoubtfulStatus { get; init; }

    /// <summary>The words that reject the row, if its end may be a placeholder with a two-digit year.</summary>
    public string? DoubtfulEnd { get; init; }
}

/// <summary>A status that counts as active for want of anything else, but is no reason to revive a leaver.</summary>
/// <param name="IsNew">The source's earlier files never had it. Otherwise it is blank.</param>
/// <param name="Rejection">The words that reject the row, should it revive someone.</param>
internal sealed record DoubtfulStatus(string Value, bool IsNew, string Rejection)
{
    /// <summary>False for a blank in a source that has no other way to call someone active.</summary>
    public bool SourceHasWordForActive { get; init; }
}

/// <param name="Fact">The fact's name. It is the same in every export, for one engagement, date and sequence.</param>
/// <param name="Operation">Null if the row is rescinded, or has a code that is ignored.</param>
/// <param name="AtAsEnd">When access ends, if the action is an exit.</param>
internal sealed record ActionRow(
    Place Place,
    string Key,
    AttributeSet Attributes,
    string Fact,
    Operation? Operation,
    DateTimeOffset At,
    DateTimeOffset AtAsEnd,
    long Sequence
) : ExportRow(Place, Key, Attributes);

/// <summary>A row with a code that is ignored, and no sequence to show whether it was once another action.</summary>
/// <param name="Fact">The name that its fact would have.</param>
internal sealed record IgnoredRow(Place Place, string Key, string Fact) : ExportRow(Place, Key, AttributeSet.Empty);
