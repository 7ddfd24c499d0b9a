using Dtr.Core.Imports;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

internal static class Learning
{
    // Far more than any status column has, and a bound for a column that was taken for one by mistake.
    private const int MostStatuses = 200;

    /// <summary>What a source remembers once this export has been applied.</summary>
    public static SourceMemory After(HrExport export, ImportPlan plan, SourceMemory before)
    {
        if (export.Shown is not { } shown)
        {
            return before;
        }

        var seen = shown.Statuses.Where(status => !plan.DoubtedStatuses.Contains(status));
        var statuses = before.Statuses.Union(seen, StringComparer.OrdinalIgnoreCase).Take(MostStatuses);

        // A file that only ends otherwise has changed its form. One that also lacks people or cells was cut.
        var seemsCut = export.Cut is not null && (plan.Missing.Count > 0 || shown.Ending?.HasShortLastRow == true);
        return shown with
        {
            DateOrder = shown.DateOrder ?? before.DateOrder,
            Statuses = [.. statuses],
            Ending = seemsCut ? before.Ending ?? shown.Ending : shown.Ending,
        };
    }
}
