using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>
/// Warns of ids that differ only in leading zeros or letter case. They are two people, unless a spreadsheet has been
/// at one.
/// </summary>
internal sealed class LookAlikes
{
    // The export's ids, by what is left of them without leading zeros.
    private readonly Dictionary<string, string> _listed;
    private readonly Findings _findings;

    /// <summary>Warns of those within the export.</summary>
    public LookAlikes(HrExport export, Findings findings)
    {
        _listed = new Dictionary<string, string>(export.People.Count, StringComparer.OrdinalIgnoreCase);
        _findings = findings;
        foreach (var subject in export.People.Keys.Where(subject => subject is not ""))
        {
            var isFirst = _listed.TryAdd(subject.TrimStart('0'), subject);
            if (!isFirst)
            {
                WarnIfLikeListed(subject);
            }
        }
    }

    public void WarnIfLikeListed(string subject)
    {
        if (_listed.TryGetValue(subject.TrimStart('0'), out var other))
        {
            _findings.WarnOfKind(
                "ids that look alike",
                subject,
                $"{Text.Quote(other)} and {Text.Quote(subject)} look alike, but are two people. "
                    + "If they are one, a spreadsheet has dropped zeros or changed the case"
            );
        }
    }
}
