using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>Warns of ids that differ only in leading zeros or letter case. They are two people, unless a spreadsheet has been at one.</summary>
internal sealed class LookAlikes
{
    private readonly Dictionary<string, string> _listed;
    private readonly Findings _findings;

    public LookAlikes(HrExport export, Findings findings)
    {
        (_listed, _findings) = (new(export.People.Count, StringComparer.OrdinalIgnoreCase), findings);
        foreach (
            var subject in export.People.Keys.Where(subject =>
                subject is not "" && !_listed.TryAdd(subject.TrimStart('0'), subject)
            )
        )
        {
            Check(subject);
        }
    }

    public void Check(string subject)
    {
        if (_listed.TryGetValue(subject.TrimStart('0'), out var other))
        {
            _findings.Warn(
                "ids that look alike",
                $"{Text.Quote(other)} and {Text.Quote(subject)} look alike, but are two people. If they are one, a spreadsheet has dropped zeros or changed the case"
            );
        }
    }
}
