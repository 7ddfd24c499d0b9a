using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Imports;

/// <summary>Why an export that can be read may still not be imported. Each method gives null if it may.</summary>
internal static class Refusals
{
    private const int MostNamed = 3;

    public static string? OfOrder(Mapping mapping, SourceImport? last, DateTimeOffset now)
    {
        if (mapping.AsOf > now + Limits.ModifiedAhead)
        {
            return "--as-of is more than a day ahead. Give the time at which the export was made.";
        }

        if (last is null)
        {
            return null;
        }

        if (mapping.AsOf < MadeBy(last, now))
        {
            return $"This export, as of {Instants.Format(mapping.AsOf)}, is older than the last one of "
                + $"{Text.Quote(mapping.Source)}, as of {Instants.Format(last.AsOf)}. "
                + "Import a newer one, or check --as-of and --source.";
        }

        if (last.Kind != mapping.Kind)
        {
            var kind = last.Kind == SourceKind.ActionLog ? "an action log" : "a roster";
            return $"The source {Text.Quote(mapping.Source)} is {kind}, and this export is not. Give it a --source of its own.";
        }

        return null;
    }

    /// <summary>Where an empty export would end everyone, the guard has the last word.</summary>
    public static string? OfEmptiness(HrExport export, Mapping mapping) =>
        export.RowCount == 0 && !mapping.EndsTheMissing
            ? $"{export.File} has no rows. Check the job that exports it."
            : null;

    /// <summary>A source's first export has nobody to end, so the guard would let an empty one pass.</summary>
    public static string? OfEmptyFirstExport(HrExport export, Mapping mapping, SourceImport? last) =>
        export.RowCount == 0 && last is null && mapping.Guard.IsStrict == true
            ? $"{export.File} has no rows. Check the job that exports it, and that its line breaks are kept on the way."
            : null;

    public static string? OfCut(HrExport export, ImportPlan plan)
    {
        if (export.Cut is not { } cut || plan.ChangedByFileEnd.Count == 0)
        {
            return null;
        }

        var changed = plan.ChangedByFileEnd;
        var names = string.Join(", ", changed.Take(MostNamed).Select(subject => Text.Quote(subject)));
        return $"{export.File} seems to be cut off: {cut.Sign}. That would change {Text.Count(changed.Count, "subject")} "
            + $"({names}{(changed.Count > MostNamed ? ", …" : "")}), so nothing was applied. "
            + "Export it again, or add --relearn if the file is whole.";
    }

    /// <summary>A second source for the same people would keep them active after the first has ended them.</summary>
    public static string? OfUnnamedSource(HrExport export, ImportPlan plan, Mapping mapping, SourceImport? last)
    {
        if (mapping.NamesSource || last is not null || plan.InOtherSources * 2 <= export.People.Count)
        {
            return null;
        }

        var (other, people) = plan.Overlaps.MaxBy(overlap => overlap.Value);
        return $"No --source is given, but {people:N0} of the {export.People.Count:N0} people in {export.File} belong to the source "
            + $"{Text.Quote(other)}. Add --source {other}, or --source default if this really is another system.";
    }

    /// <summary>An export cannot have been made after it was imported, whatever its as-of time claimed.</summary>
    public static DateTimeOffset? MadeBy(SourceImport last, DateTimeOffset now)
    {
        var importedBy = last.Finished ? last.ImportedAt : now;
        return last.AsOf > importedBy ? last.ImportedAt : last.AsOf;
    }
}
