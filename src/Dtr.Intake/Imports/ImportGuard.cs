using System.Diagnostics;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

internal enum GuardReason
{
    /// <summary>The export has no rows, and would end the access of those who are missing from it.</summary>
    EmptyExport,
    Deactivations,
    Reactivations,
    Activations,
    Clearings,
}

/// <param name="People">How many it is about, which is the allowance that would let the import pass.</param>
/// <param name="Active">How many have access from the source.</param>
internal sealed record GuardStop(GuardReason Reason, int People, int Active)
{
    public MappingKey Allowance =>
        Reason switch
        {
            GuardReason.Reactivations => MappingKey.AllowReactivations,
            GuardReason.Activations => MappingKey.AllowActivations,
            GuardReason.Clearings => MappingKey.AllowClearings,
            _ => MappingKey.AllowDeactivations,
        };

    public string Describe()
    {
        var people = Text.Count(People, "subject");
        var effect = Reason switch
        {
            GuardReason.EmptyExport => $"is empty, so it would end the access of {people}",
            GuardReason.Deactivations => $"would end, shorten or cancel the access of {people}",
            GuardReason.Reactivations => $"would bring back, or withdraw the exit of, {people}",
            GuardReason.Activations => $"would give access to {people} that the source never had",
            GuardReason.Clearings => $"would empty an attribute of {people}",
            _ => throw new UnreachableException(),
        };
        return $"The export {effect}, and the source has {Active:N0} active.";
    }
}

/// <summary>Holds a plan against the mass-change guard.</summary>
/// <param name="approval">A stopped run of this very file, which an operator has approved.</param>
internal sealed class ImportGuard(
    HrExport export,
    ImportPlan plan,
    SourceState source,
    GuardMapping mapping,
    ImportRun? approval
)
{
    // An empty export is more likely a failed job than the truth, however few it would end.
    private static readonly MassChangeGuard ForEmptyExport = new(Percent: 0, People: 0);

    private readonly bool _isStrict = mapping.IsStrict == true;

    public int Deactivations => CountOf(GuardReason.Deactivations, _isStrict);

    public int Reactivations => CountOf(GuardReason.Reactivations, _isStrict);

    /// <summary>Until an import of the source has finished, everyone is new to it, and that is no sign of a mistake.</summary>
    public int Activations => source.LastImport?.ImportedAt is null ? 0 : plan.Effects.Newcomers;

    /// <summary>Why the plan may not be applied. Empty if it may.</summary>
    public List<GuardStop> Stops() => Stops(_isStrict);

    /// <summary>What would also stop the plan under <c>--strict</c>.</summary>
    public List<GuardStop> Warnings() =>
        [.. Stops(isStrict: true).ExceptBy(Stops().Select(stop => stop.Reason), stop => stop.Reason)];

    private List<GuardStop> Stops(bool isStrict)
    {
        var isEmpty = export.RowCount == 0;
        GuardReason[] reasons =
        [
            isEmpty ? GuardReason.EmptyExport : GuardReason.Deactivations,
            GuardReason.Reactivations,
            GuardReason.Activations,
            GuardReason.Clearings,
        ];
        var stops = new List<GuardStop>();
        foreach (var reason in reasons)
        {
            var guard = reason == GuardReason.EmptyExport ? ForEmptyExport : source.Guard;
            var people = CountOf(reason, isStrict);
            if (guard.Stops(people, plan.Active, AllowanceOf(reason)))
            {
                stops.Add(new GuardStop(reason, people, plan.Active));
            }
        }

        return stops;
    }

    private int CountOf(GuardReason reason, bool isStrict)
    {
        var effects = plan.Effects;
        var countsJoiners = isStrict || export.RowCount == 0;
        return reason switch
        {
            GuardReason.Reactivations => effects.Revived + (isStrict ? effects.Rehired : 0),
            GuardReason.Activations => isStrict ? Activations : 0,
            GuardReason.Clearings => isStrict ? effects.Cleared : 0,
            _ => effects.Shortened + (countsJoiners ? effects.CancelledJoiners : 0),
        };
    }

    private long? AllowanceOf(GuardReason reason)
    {
        long?[] allowances = reason switch
        {
            GuardReason.Reactivations => [mapping.Reactivations, approval?.Reactivations],
            GuardReason.Activations => [mapping.Activations, approval?.Activations],
            GuardReason.Clearings => [mapping.Clearings, approval?.Clearings],
            _ => [mapping.Deactivations, approval?.Deactivations],
        };
        return allowances.Max();
    }
}
