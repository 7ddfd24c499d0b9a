using Dtr.Core.Formats;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Proposals;

/// <summary>
/// Chooses the columns to store: those that were named, or else those that an account usually has. It goes by a closed
/// list of whole headers, so that nothing private is ever stored by a likeness.
/// </summary>
internal sealed class AttributeProposer(ExportSurvey survey, Proposal proposal, ColumnFinder columns)
{
    private const int MostListedHeaders = 40;

    private static readonly UsualAttribute[] Usual =
    [
        new("userName", ["username", "loginname", "login", "samaccountname", "userprincipalname", "upn", "userid"]),
        new("givenName", ["givenname", "firstname", "legalfirstname", "namegivenname", "forename", "vorname"]),
        new("familyName", ["familyname", "lastname", "legallastname", "namefamilyname", "surname", "nachname"]),
        new("displayName", ["displayname", "fullname", "employeename", "workername", "legalname", "name"]),
        new("email", ["workemail", "emailwork", "businessemail", "primaryworkemail", "email", "emailaddress", "mail"]),
        new("department", ["department", "departmentname", "deptname", "dept", "abteilung", "deptid"]),
        new("title", ["jobtitle", "businesstitle", "positiontitle", "title", "position"]),
    ];

    private static readonly HashSet<string> Salutations = ["mr", "mrs", "ms", "miss", "mx", "dr", "herr", "frau"];

    public void Propose()
    {
        var chosen = survey.Mapping.Attributes.Count > 0 ? survey.Mapping.Attributes : FindUsual();
        var attributes = chosen.ToDictionary(pair => pair.Key, pair => columns.UseAsAttribute(pair.Value));
        proposal.Mapping = proposal.Mapping with { Attributes = attributes };
        proposal.OtherHeaders = [.. columns.Unused.Select(column => survey[column]).Distinct()];

        var stored = attributes.Select(pair => $"{pair.Key} = {Text.Quote(pair.Value)}").ToList();
        proposal.Observe("stored", stored is [] ? "no attribute; name them with --attribute NAME=COL" : List(stored));

        // While a part is open, one of these may yet play it.
        if (proposal.OtherHeaders.Count > 0 && proposal.Questions.Count == 0)
        {
            proposal.Observe("not stored", List([.. proposal.OtherHeaders.Select(header => Text.Quote(header))]));
        }
    }

    private static string List(List<string> items)
    {
        var rest = items.Count > MostListedHeaders ? $" and {items.Count - MostListedHeaders:N0} more" : "";
        return string.Join(", ", items.Take(MostListedHeaders)) + rest;
    }

    private Dictionary<string, string> FindUsual()
    {
        var byHeader = columns.Unused.ToLookup(column => Table.Plain(survey[column]));
        var found = new Dictionary<string, string>();
        foreach (var attribute in Usual)
        {
            var fitting = attribute
                .Headers.Where(header => byHeader[header].Count() == 1)
                .SelectMany(header => byHeader[header])
                .Where(column => !HoldsSalutations(column));
            if (fitting.ToList() is [var best, ..])
            {
                found.Add(attribute.Name, survey[best]);
            }
        }

        return found;
    }

    private bool HoldsSalutations(int column) =>
        Table.Plain(survey[column]) is "title"
        && survey.FilledValuesOf(column).Select(Table.Plain).Any(Salutations.Contains);

    /// <param name="Headers">In the form of <see cref="Table.Plain"/>, the best first.</param>
    private sealed record UsualAttribute(string Name, string[] Headers);
}
