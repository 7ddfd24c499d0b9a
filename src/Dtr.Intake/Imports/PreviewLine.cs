using Dtr.Core.Formats;

namespace Dtr.Intake.Imports;

internal enum AccessEffect
{
    Lose,
    Gain,
}

/// <summary>A change of access as a dry run lists it. Its properties are the fields of the JSON.</summary>
internal sealed record PreviewLine(string Subject, AccessEffect Would, DateTimeOffset From, DateTimeOffset? Until)
{
    /// <summary>Losses first, and each kind by time.</summary>
    public static IEnumerable<PreviewLine> AllOf(ImportPlan plan) =>
        plan
            .Access.OrderBy(change => change.Gains)
            .ThenBy(change => change.Period.From)
            .ThenBy(change => change.Subject, Text.CodePointOrder)
            .Select(Of);

    public static PreviewLine Of(AccessChange change) =>
        new(
            change.Subject,
            change.Gains ? AccessEffect.Gain : AccessEffect.Lose,
            change.Period.From,
            change.Period.Until
        );
}
