using System.Globalization;
using System.Text.Json;
using Dtr.Core.Formats;

namespace Dtr.Intake.Tables.Json;

/// <summary>
/// Notices when a JSON export is one page of several, since everyone on the others would count as missing.
/// </summary>
internal sealed class JsonPaging
{
    private const int LongestName = 100;
    private const string Advice = "Fetch every page, and put all the rows into one array.";

    private string? _nextPageField;
    private Total? _total;

    /// <param name="value">At the field's value.</param>
    /// <param name="isBesideRows">The field's object holds the rows, or leads to them.</param>
    public void Consider(string name, JsonTokens value, bool isBesideRows)
    {
        if (name.Length > LongestName)
        {
            return;
        }

        if (NamesNextPage(name, value))
        {
            _nextPageField ??= name;
        }

        if (
            isBesideRows
            && Table.Plain(name) is "odatacount" or "count" or "total" or "totalcount" or "totalresults"
            && long.TryParse(value.Text, CultureInfo.InvariantCulture, out var rows)
            && rows > (_total?.Rows ?? 0)
        )
        {
            _total = new Total(name, rows);
        }
    }

    public void RequireWhole(string file, int rows)
    {
        if (_nextPageField is not null)
        {
            throw new DtrException(
                $"{file} is incomplete: its {Text.Quote(_nextPageField)} says that there is a next page. {Advice}"
            );
        }

        if (_total is not null && _total.Rows > rows)
        {
            throw new DtrException(
                $"{file} is incomplete: it has {Text.Count(rows, "row")}, "
                    + $"and its {Text.Quote(_total.Field)} says {_total.Rows:N0}. {Advice}"
            );
        }
    }

    private static bool NamesNextPage(string name, JsonTokens value)
    {
        var isSet = value.Text is not ("" or "false" or "0") && value.Type != JsonTokenType.StartArray;
        var plain = Table.Plain(name);
        if (name == "__next" || plain.EndsWith("nextlink", StringComparison.Ordinal))
        {
            return isSet;
        }

        return plain switch
        {
            "nextpage" or "nextpagetoken" or "nextpageurl" or "nextcursor" or "nextrecordsurl" => isSet,
            "hasmore" or "hasnextpage" => value.Text is "true",

            // The bare word may also mean the next run.
            "next" => value.Type == JsonTokenType.StartObject || IsLink(value.Text),
            _ => false,
        };
    }

    private static bool IsLink(ReadOnlySpan<char> text) => text is ['/' or '?', ..] or ['h', 't', 't', 'p', ..];

    private sealed record Total(string Field, long Rows);
}
