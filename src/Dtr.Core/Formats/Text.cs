using System.Globalization;

namespace Dtr.Core.Formats;

/// <summary>Keeps users' text as text when it is shown, and orders it as the databases do.</summary>
internal static class Text
{
    /// <summary>The marks, embeddings, overrides and isolates that change the direction of text.</summary>
    public const string BidirectionalControls =
        "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069";

    private const int LongestQuote = 80;

    /// <summary>The order of Unicode code points, which is the byte order of UTF-8.</summary>
    public static readonly Comparer<string> CodePointOrder = Comparer<string>.Create(
        (a, b) =>
        {
            var same = a.AsSpan().CommonPrefixLength(b);
            return same == a.Length || same == b.Length ? a.Length - b.Length : Rank(a[same]) - Rank(b[same]);

            static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
        }
    );

    public static string Quote(ReadOnlySpan<char> text)
    {
        if (text.Length <= LongestQuote)
        {
            return $"\"{Printable(text.ToString())}\"";
        }

        var length = char.IsLowSurrogate(text[LongestQuote]) ? LongestQuote - 1 : LongestQuote;
        return $"\"{Printable(text[..length].ToString())}…\"";
    }

    /// <summary>Spells out the characters that could steer a terminal, forge a log line or reverse the text.</summary>
    public static string Printable(string text) =>
        text.Any(IsUnprintable)
            ? string.Concat(text.Select(unit => IsUnprintable(unit) ? $"\\u{(int)unit:x4}" : unit.ToString()))
            : text;

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    private static bool IsUnprintable(char unit) =>
        char.IsControl(unit) || unit is '\u2028' or '\u2029' || BidirectionalControls.Contains(unit);
}
