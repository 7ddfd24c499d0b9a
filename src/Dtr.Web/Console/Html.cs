using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Dtr.Core.Formats;

namespace Dtr.Web.Console;

/// <summary>
/// Markup. It can be made only from an interpolated string, whose literal parts are taken as they are and whose holes are
/// encoded unless they are markup themselves. So users' text cannot become markup by being forgotten.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder? _markup = new(literalLength + (16 * formattedCount));

    public static Html None => default;

    public static Html Of(Html markup) => markup;

    public static Html If(bool condition, Html markup) => condition ? markup : None;

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> markup)
    {
        var all = new Html(0, 0);
        foreach (var item in items)
        {
            all.AppendFormatted(markup(item));
        }

        return all;
    }

    public void AppendLiteral(string markup) => _markup?.Append(markup);

    public void AppendFormatted(Html markup) => _markup?.Append(markup._markup);

    public void AppendFormatted(string? text) => _markup?.Append(WebUtility.HtmlEncode(Text.Printable(text ?? "")));

    public void AppendFormatted<T>(T value, string? format = null)
        where T : struct, IFormattable => AppendFormatted(value.ToString(format, CultureInfo.InvariantCulture));

    public override string ToString() => _markup?.ToString() ?? "";
}
