using System.Text.RegularExpressions;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Proposals;

/// <summary>What the words in a header hint at. A hint may narrow a question or cause one, and never answers it.</summary>
internal static partial class HeaderWords
{
    public static bool SuggestPrivate(string header) => Private().IsMatch(Table.Plain(header));

    public static bool SuggestDate(string header) => Date().IsMatch(Table.Plain(header)) || SuggestEnd(header);

    public static bool SuggestEnd(string header) => End().IsMatch(Table.Plain(header));

    /// <summary>A date that has nothing to do with when work begins or ends.</summary>
    public static bool SuggestOtherDate(string header) =>
        SuggestPrivate(header) || OtherDate().IsMatch(Table.Plain(header));

    public static bool SuggestStatus(string header) =>
        !SuggestPrivate(header) && Table.Plain(header).Contains("status", StringComparison.Ordinal);

    [GeneratedRegex(
        """
            salar | wage | bonus | compensation | gehalt | ^pay | pay$ | hourlyrate | birth | geburt | naissance | ^dob$ | ^age$
            | ^ssn | ssn$ | socialsecurity | nationalid | nationalinsurance | taxid | passport | iban | bank | password
            | gender | ^sex$ | ^race | ethnic | religio | marital | disab | veteran | citizen | nationality | medical
            | ^home | ^personale?mail | ^private | street
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Private();

    [GeneratedRegex("date|datum|fecha|dt$|start|hire|join|since|from|begin|eintritt")]
    private static partial Regex Date();

    [GeneratedRegex("^end|end$|ende$|enddate|terminat|exit|leaving|left|until|expir|austritt|sortie")]
    private static partial Regex End();

    [GeneratedRegex("modified|updated|changed|created|review|promot|seniority|anniversary|probation")]
    private static partial Regex OtherDate();
}
