namespace Dtr.Intake.Tables;

/// <summary>A date, perhaps with a time of day and an offset.</summary>
internal readonly record struct Moment(DateTime Local, TimeSpan? Offset = null);

internal enum DateCellKind
{
    Date,

    /// <summary>It stands for no date: it is empty, or a placeholder such as 9999-12-31.</summary>
    Blank,
    Invalid,
}

/// <summary>What a cell in a column of dates holds.</summary>
/// <param name="Moment">Null unless it is a date.</param>
internal readonly record struct DateCell(DateCellKind Kind, Moment? Moment = null);
