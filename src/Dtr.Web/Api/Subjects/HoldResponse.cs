using System.ComponentModel;
using Dtr.Client;

namespace Dtr.Web.Api.Subjects;

/// <summary>
/// The subject's state, with the same fields as everywhere, and the holds that a release cannot lift.
/// </summary>
internal sealed record HoldResponse(
    string Subject,
    [property: Description("Whether the person has access.")] bool Active,
    Status Status,
    bool Held,
    AttributeSet Attributes,
    IReadOnlyList<ScheduledFact> Scheduled,
    [property: Description("Engagements on which a source has a hold.")] IReadOnlyList<string> SourceHolds
)
{
    public static HoldResponse Of(HoldResult result)
    {
        var state = result.State;
        return new HoldResponse(
            state.Subject,
            state.Active,
            state.Status,
            state.Held,
            state.Attributes,
            [.. state.Scheduled.Select(ScheduledFact.Of)],
            result.SourceHolds
        );
    }
}
