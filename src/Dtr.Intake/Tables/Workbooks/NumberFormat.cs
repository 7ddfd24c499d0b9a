using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Dtr.Intake.Tables.Workbooks;

internal enum NumberKind
{
    /// <summary>An amount or a count. Its currency, unit and separators are no part of its value.</summary>
    Plain,
    Date,
    Duration,

    /// <summary>An id or the like, such as E00123 for 123. What is shown is its value.</summary>
    Code,

    /// <summary>A code whose letters depend on conditions, which are not worked out here.</summary>
    ConditionalCode,
}

/// <summary>What a cell's format, such as <c>"E"00000</c> or <c>d/m/yyyy</c>, makes of its number.</summary>
internal sealed partial class NumberFormat
{
    public static readonly NumberFormat Plain = new(NumberKind.Plain);
    public static readonly NumberFormat Date = new(NumberKind.Date);
    public static readonly NumberFormat Duration = new(NumberKind.Duration);

    // Excel's own limit.
    private const int LongestCode = 255;

    private readonly Token[] _tokens;
    private readonly Token[] _textTokens;

    private NumberFormat(NumberKind kind, Token[]? tokens = null, Token[]? textTokens = null)
    {
        Kind = kind;
        _tokens = tokens ?? [];
        _textTokens = textTokens ?? [];
    }

    private enum Role
    {
        Literal,
        Digit,
        Text,
        DatePart,
        Elapsed,
        Condition,

        /// <summary>A decimal point, a thousands separator, a percent sign, an exponent or a fraction.</summary>
        Arithmetic,
        SectionEnd,

        /// <summary>A colour, a language, or padding.</summary>
        Decoration,
    }

    public NumberKind Kind { get; }

    public static NumberFormat Parse(string code)
    {
        if (code.Length > LongestCode)
        {
            return Plain;
        }

        var tokens = Tokens().Matches(code).Select(TokenOf).Where(token => token.Role != Role.Decoration).ToArray();
        var first = tokens.TakeWhile(token => token.Role != Role.SectionEnd).ToArray();
        var last = tokens[(Array.FindLastIndex(tokens, token => token.Role == Role.SectionEnd) + 1)..];
        var addsToText = Has(last, Role.Text) && IsCode(last);
        return new NumberFormat(KindOf(tokens, first), first, addsToText ? last : null);
    }

    /// <summary>A whole number as this code shows it.</summary>
    public string Show(long number)
    {
        var digits = Math.Abs(number).ToString(CultureInfo.InvariantCulture);
        var firstPlace = Array.FindIndex(_tokens, IsPlace);
        var shown = new StringBuilder();

        // The places are filled from the right, and the first takes all the digits that are left.
        for (var index = _tokens.Length - 1; index >= 0; index--)
        {
            var token = _tokens[index];
            if (!IsPlace(token))
            {
                shown.Insert(0, token.Text);
            }
            else if (digits is "")
            {
                shown.Insert(0, token.Text is "0" ? "0" : "");
            }
            else
            {
                var taken = index == firstPlace ? digits.Length : 1;
                shown.Insert(0, digits[^taken..]);
                digits = digits[..^taken];
            }
        }

        return (number < 0 ? "-" : "") + shown.ToString().Trim();
    }

    /// <summary>Text as it is shown by a format like <c>"E"@</c>. Any other format leaves it alone.</summary>
    public string Show(string text)
    {
        if (_textTokens is [] || text is "")
        {
            return text;
        }

        var place = Array.FindIndex(_textTokens, IsPlace);
        return (LiteralsOf(_textTokens[..place]) + text + LiteralsOf(_textTokens[place..])).Trim();
    }

    private static NumberKind KindOf(Token[] all, Token[] firstSection)
    {
        if (Has(all, Role.Elapsed))
        {
            return NumberKind.Duration;
        }

        if (Has(all, Role.DatePart))
        {
            return NumberKind.Date;
        }

        if (Has(all, Role.Condition))
        {
            return IsCode(all) && LiteralsOf(all).Any(char.IsLetter) ? NumberKind.ConditionalCode : NumberKind.Plain;
        }

        return IsCode(firstSection) ? NumberKind.Code : NumberKind.Plain;
    }

    // It pads with zeros, or has something written right against its digits. A unit or a label is set off by a space.
    private static bool IsCode(Token[] section)
    {
        var isAmount = Has(section, Role.Arithmetic) || LiteralsOf(section).Any(IsSignOfAmount);
        var firstPlace = Array.FindIndex(section, IsPlace);
        if (isAmount || firstPlace < 0)
        {
            return false;
        }

        var lastPlace = Array.FindLastIndex(section, IsPlace);
        var padsWithZeros = section.Count(token => token is { Role: Role.Digit, Text: "0" }) > 1;
        var hasPrefix = LiteralsOf(section[..firstPlace]) is [.., not ' '] and not ("+" or "-" or "(");
        var hasSuffix = LiteralsOf(section[lastPlace..]) is [not (' ' or ')'), ..];
        var isDivided = LiteralsOf(section[firstPlace..lastPlace]).Trim() is not "";
        return padsWithZeros || hasPrefix || hasSuffix || isDivided;
    }

    private static bool IsSignOfAmount(char sign) =>
        sign == '%' || char.GetUnicodeCategory(sign) == UnicodeCategory.CurrencySymbol;

    private static bool IsPlace(Token token) => token.Role is Role.Digit or Role.Text;

    private static bool Has(Token[] tokens, Role role) => Array.Exists(tokens, token => token.Role == role);

    private static string LiteralsOf(Token[] tokens) =>
        string.Concat(tokens.Where(token => token.Role == Role.Literal).Select(token => token.Text));

    // Each group of the pattern is named after a role.
    private static Token TokenOf(Match match)
    {
        var group = match.Groups.Values.Last(group => group.Success);
        return new Token(Enum.Parse<Role>(group.Name), group.Value);
    }

    [GeneratedRegex(
        """
            "(?<Literal>[^"]*)"? | \\(?<Literal>.) | \[\$(?<Literal>[^\]-]*)[^\]]*\]
            | (?<Elapsed>\[(?:h+|m+|s+)\])
            | (?<Condition>\[[<>=][^\]]*\])
            | (?<Decoration>\[[^\]]*\] | [_*].)
            | (?<Digit>general | [0\#?])
            | (?<Text>@)
            | (?<DatePart>[ymdhs] | a/p)
            | (?<Arithmetic>e[+-] | [.,%/])
            | (?<SectionEnd>;)
            | (?<Literal>.)
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant
    )]
    private static partial Regex Tokens();

    private readonly record struct Token(Role Role, string Text);
}
