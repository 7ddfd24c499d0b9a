using Dtr.Core.Subjects;

namespace Dtr.Web.Console.Upcoming;

public enum AccessEffect
{
    Unchanged,
    Gains,
    Loses,
}

/// <summary>A scheduled action, and the person's attributes once it has fired.</summary>
public sealed record UpcomingRow(ScheduledAction Action, AttributeSet Attributes, AccessEffect Effect)
{
    public string? Department => Attributes["department"];

    internal static UpcomingRow Of(UpcomingAction upcoming) =>
        new(upcoming.Action, upcoming.State.Attributes, EffectOf(upcoming));

    private static AccessEffect EffectOf(UpcomingAction upcoming) =>
        upcoming switch
        {
            { HadAccess: false, State.Active: true } => AccessEffect.Gains,
            { HadAccess: true, State.Active: false } => AccessEffect.Loses,
            _ => AccessEffect.Unchanged,
        };
}
