namespace Dtr.Core.Subjects;

/// <summary>A scheduled action, and what it will do.</summary>
/// <param name="HadAccess">Just before the action's instant.</param>
/// <param name="State">Once all the facts of that instant have applied.</param>
internal sealed record UpcomingAction(ScheduledAction Action, bool HadAccess, State State);
