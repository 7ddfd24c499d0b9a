namespace Dtr.Web.Api.Subjects;

/// <summary>A scheduled action as a subject's state lists it.</summary>
internal sealed record ScheduledFact(string FactId, Operation Operation, DateTimeOffset EffectiveAt)
{
    public static ScheduledFact Of(ScheduledAction action) => new(action.FactId, action.Operation, action.EffectiveAt);
}
