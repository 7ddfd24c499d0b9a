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

    private static readonly HashSet<string> TotalNames =
    [
        "odatacount",
        "count",
        "total",
        "totalcount",
        "totalresults",
        "totalsize",
        "totalelements",
        "totalentries",
        "totalitems",
        "totalrecords",
        "totalrows",
    ];

    private string? _nextPageField;
    private Total? _total;

    /// <summary>Whether the object at this path is one in which an API describes its reply.</summary>
    public static bool DescribesReply(string path) =>
        path.Length <= LongestName
        && Table.Plain(path[(path.LastIndexOf('.') + 1)..])
            is "meta"
                or "metadata"
                or "pagination"
                or "paging"
                or "page"
                or "pageinfo";

    /// <summary>For a field in a list, such as the list of links that has <c>{"rel": "next"}</c>.</summary>
    public void ConsiderInList(string name, JsonTokens value)
    {
        if (name == "rel" && value.Text is "next")
        {
            _nextPageField ??= "next";
        }
    }

    /// <param name="value">At the field's value.</param>
    /// <param name="isBesideRows">The field's object holds the rows, leads to them, or describes the reply.</param>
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
            && TotalNames.Contains(Table.Plain(name))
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
            "nextoffset" => isSet && value.Text is not "-1",
            "totalpages" or "pagecount" => int.TryParse(value.Text, CultureInfo.InvariantCulture, out var pages)
                && pages > 1,
            "hasmore" or "hasnextpage" => value.Text is "true",

            // The bare word may also mean the next run.
            "next" => value.Type == JsonTokenType.StartObject || IsLink(value.Text),
            _ => false,
        };
    }

    private static bool IsLink(ReadOnlySpan<char> text) => text is ['/' or '?', ..] or ['h', 't', 't', 'p', ..];

    private sealed record Total(string Field, long Rows);
}
