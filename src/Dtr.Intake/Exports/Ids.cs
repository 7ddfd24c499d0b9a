using System.Text.RegularExpressions;
using Dtr.Core.Formats;
using Dtr.Core.Records;

namespace Dtr.Intake.Exports;

internal static partial class Ids
{
    /// <summary>Why a cell cannot be a person's id. Null if it can.</summary>
    public static string? FaultOf(string id)
    {
        // Most ids end in three digits, which no placeholder does. That spares a large export both patterns.
        var isNumbered = id is [.., >= '0' and <= '9', >= '0' and <= '9', >= '0' and <= '9'] && !id.Contains('+');
        if (!isNumbered && Spoiled().IsMatch(id))
        {
            return $"{Text.Quote(id)} is an id that a spreadsheet has spoiled; export the column as text";
        }

        if (!isNumbered && Placeholder().IsMatch(id))
        {
            return $"{Text.Quote(id)} stands in for an id; the person gets access once HR has given them one";
        }

        return RecordRules.CheckId("", id)?.Cause;
    }

    // A long number that was rounded to 1.23E+11, a formula's error, or a database's NULL.
    [GeneratedRegex(
        @"^(?:[0-9](?:[.,][0-9]+)?E\+[0-9]+|#(?:N/?A|(?:REF|VALUE|NUM|NULL|DIV/0|SPILL)!?|NAME\??)|NULL)\z"
    )]
    private static partial Regex Spoiled();

    // Short words that may also be someone's user name count only in capitals.
    [GeneratedRegex(
        """
            ^[(<\[]?(?:
                (?i: n\ ?/\ ?a\.? | n\.a\.? | n\.v\.t\.? | k\.\ ?a\. | t\.b\.[acdh]\.? | tb[acdh](?:[-_\ ]?[0-9]{1,2})?
                    | null | none | unknown | undefined | (?:id[-_\ ])?pending(?:[-_\ ]id)? | vacant | vacancy
                    | unassigned | missing | blank | empty | placeholder | xxx+ | new[-_\ ]?(?:hire|starter) | no[-_\ ]?id
                    | not\ (?:yet\ )?(?:assigned|available|applicable|set|found|known) | to\ be\ [a-z]+ )
              | NA | NaN | NEW | NIL | \\N | [-?.*_\u2013\u2014]+
            )[)>\]]?\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Placeholder();
}
