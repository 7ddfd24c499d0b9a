using Dtr.Core.Formats;
using Dtr.Intake.Exports;

namespace Dtr.Intake.Imports;

/// <summary>
/// Warns of ids that differ only in leading zeros, a ".0", letter case, a leading apostrophe or an invisible character
/// at either end. They are two people, unless a spreadsheet or a paste has been at one.
/// </summary>
internal sealed class LookAlikes
{
    // Zero-width spaces and joiners, marks of direction, and the byte-order mark.
    private const string Invisible = "\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u202d\u2060\ufeff";

    // The export's ids, by what is left of them without those.
    private readonly Dictionary<string, string> _listed;
    private readonly Findings _findings;

    /// <summary>Warns of those within the export.</summary>
    public LookAlikes(HrExport export, Findings findings)
    {
        _listed = new Dictionary<string, string>(export.People.Count, StringComparer.OrdinalIgnoreCase);
        _findings = findings;
        foreach (var subject in export.People.Keys.Where(subject => subject is not ""))
        {
            var isFirst = _listed.TryAdd(EssenceOf(subject), subject);
            if (!isFirst)
            {
                WarnIfLikeListed(subject);
            }
        }
    }

    public void WarnIfLikeListed(string subject)
    {
        if (_listed.TryGetValue(EssenceOf(subject), out var other))
        {
            _findings.WarnOfKind(
                "ids that look alike",
                subject,
                $"{Text.Quote(other)} and {Text.Quote(subject)} look alike, but are two people. "
                    + "If they are one, a spreadsheet has changed the zeros or the case, or added a character"
            );
        }
    }

    private static string EssenceOf(string id)
    {
        var visible = id.AsSpan().Trim(Invisible).TrimStart('\'');
        var whole = visible is [.., '.' or ',', '0'] ? visible[..^2] : visible;
        var essence = whole.TrimStart('0');
        return essence.Length == id.Length ? id : essence.ToString();
    }
}
