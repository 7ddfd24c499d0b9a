using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

internal enum GuardReason
{
    /// <summary>The export has no rows, and would end the access of those who are missing from it.</summary>
    EmptyExport,
    Deactivations,
    Reactivations,
}

/// <param name="People">How many it is about, which is the allowance that would let the import pass.</param>
internal sealed record GuardStop(GuardReason Reason, int People);

/// <summary>Holds a plan against the mass-change guard.</summary>
internal static class ImportGuard
{
    // An empty export is more likely a failed job than the truth, however few it would end.
    private static readonly MassChangeGuard ForEmptyExport = new(Percent: 0, People: 0);

    /// <summary>Why the plan may not be applied. Empty if it may.</summary>
    public static List<GuardStop> Check(HrExport export, ImportPlan plan, MassChangeGuard guard, ImportOptions options)
    {
        var stops = new List<GuardStop>();
        var isEmpty = export.RowCount == 0;
        var deactivationGuard = isEmpty ? ForEmptyExport : guard;
        if (deactivationGuard.Stops(plan.Deactivations, plan.Active, options.AllowedDeactivations))
        {
            var reason = isEmpty ? GuardReason.EmptyExport : GuardReason.Deactivations;
            stops.Add(new GuardStop(reason, plan.Deactivations));
        }

        if (guard.Stops(plan.Reactivations, plan.Active, options.AllowedReactivations))
        {
            stops.Add(new GuardStop(GuardReason.Reactivations, plan.Reactivations));
        }

        return stops;
    }
}
