namespace Dtr.Intake.Tables;

/// <summary>A date, perhaps with a time of day and an offset.</summary>
internal readonly record struct Moment(DateTime Local, TimeSpan? Offset = null);

internal enum DateCellKind
{
    Date,

    /// <summary>It stands for no date: it is empty, or a placeholder such as 9999-12-31.</summary>
    Blank,

    /// <summary>A date before 1900, which is more likely a typing error than the truth.</summary>
    TooEarly,
    Invalid,
}

/// <summary>What a cell in a column of dates holds.</summary>
/// <param name="Moment">Null if the cell is blank or invalid.</param>
internal readonly record struct DateCell(DateCellKind Kind, Moment? Moment = null)
{
    /// <summary>Whether it is how a placeholder such as 31-DEC-4712 reads with a two-digit year.</summary>
    public bool MayBePlaceholder { get; init; }

    /// <summary>The moment, unless it is too early.</summary>
    public Moment? Plausible => Kind == DateCellKind.Date ? Moment : null;
}
