using System.Globalization;
using System.Text.RegularExpressions;
using Dtr.Harness.Processes;
using Dtr.Web.Console.Charts;
using Dtr.Web.Console.Errors;
using Dtr.Web.Console.Overview;
using Dtr.Web.Console.People;
using Dtr.Web.Console.Person;
using Dtr.Web.Console.Rendering;

namespace Dtr.Tests.Web;

public class ConsoleRenderingTests
{
    private static readonly Frame NotSignedIn = new("/", ShowsSections: true, Session: null);

    [Theory]
    [InlineData("<img src=x> \"a\" & 'b'", "&lt;img src=x&gt; &quot;a&quot; &amp; &#39;b&#39;")]
    [InlineData("a\u202eb\u2066c", @"a\u202eb\u2066c")]
    [InlineData("a\nb\tc\0d\u0085e", @"a\u000ab\u0009c\u0000d\u0085e")]
    [InlineData("Zoë ✓ 李 😀", "Zo&#235; ✓ 李 &#128512;")]
    public async Task Text_is_made_printable_and_encoded_in_elements_and_in_attributes(string text, string written)
    {
        var error = await PageRenderer.RenderAsync<ErrorPage, ErrorModel>(NotSignedIn, new ErrorModel("Oops", text));
        var search = await RenderPeopleAsync(words: text);

        Assert.Contains($"<p class=\"empty\">{written}</p>", error);
        Assert.Contains($"name=\"q\" value=\"{written}\"", search);
    }

    [Fact]
    public async Task The_line_breaks_of_the_markup_itself_are_not_spelled_out()
    {
        var page = await RenderPeopleAsync(words: null);

        Assert.Contains("\n", page);
        Assert.DoesNotContain(@"\u000a", page);
    }

    [Fact]
    public async Task The_overview_has_words_for_each_kind_of_alert()
    {
        var sentences = new Dictionary<Alert, string>
        {
            [new Alert.Problem("The waker is stalled.")] = "The waker is stalled.",
            [new Alert.NotReady("it is starting")] = "This node is not ready: it is starting.",
            [new Alert.Overdue(2)] = "2 subjects with an action that is overdue.",
            [new Alert.Unreachable("n2:4053")] = "The node n2:4053 is unreachable.",
            [new Alert.ImportUnfinished("hr", Day(0))] =
                "The import of hr as of 1 Jan 2025, 00:00 UTC has not finished. If it is not running, run it again.",
            [new Alert.ImportStale("hr", Day(0))] =
                "hr was last imported 1 Jan 2025, 00:00 UTC. Leavers since then still have access.",
            [new Alert.RowsRejected("hr", 1)] = "The last import of hr rejected 1 row.",
            [new Alert.TargetPaused("idp", "no token")] = "idp is paused: no token.",
            [new Alert.TargetBehind("idp", "Run a sync.")] = "idp has not caught up. Run a sync.",
            [new Alert.DeliveryFailing("idp", "E1", "refused")] = "E1 at idp: refused.",
            [new Alert.MoreFailing("idp", 1200)] = "1,200 more are failing at idp. dtr targets lists them.",
        };
        var model = new OverviewModel([], HasPeople: true, [.. sentences.Keys], [], [], [], [], "SQLite");

        var page = await PageRenderer.RenderAsync<OverviewPage, OverviewModel>(NotSignedIn, model);

        var withoutTags = Regex.Replace(page, "<[^>]*>", "");
        var text = Regex.Replace(withoutTags, @"\s+", " ");
        Assert.All(sentences.Values, sentence => Assert.Contains($"! Check {sentence}", text));
    }

    // Razor does not render a component on such a line, and says nothing: its tag goes to the browser as it is.
    [Fact]
    public void No_component_uses_the_single_line_form_of_text() =>
        Assert.All(ConsoleSources(), path => Assert.DoesNotContain("@:", File.ReadAllText(path)));

    [Fact]
    public void No_component_writes_a_value_past_the_encoder() =>
        Assert.All(ConsoleSources(), path =>
            Assert.DoesNotMatch("MarkupString|AddMarkupContent", File.ReadAllText(path))
        );

    [Fact]
    public void A_place_in_the_chart_has_a_decimal_point_in_any_culture()
    {
        var usual = CultureInfo.CurrentCulture;
        var withComma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        withComma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = withComma;
        try
        {
            Assert.Equal("12.5%", new Percent(12.5).ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Fact]
    public void A_superseded_record_names_its_winner_even_if_that_arrived_too_long_ago_to_be_shown()
    {
        var loser = Exit(Day(10));
        var winner = loser.MovedTo(Day(20));
        var updates = Enumerable
            .Range(0, PersonModel.MostRows)
            .Select(number => Explained(Fact(Operation.Update, Day(1), $"update-{number}")));
        var lateArrival = Explained(loser) with { Verdict = Verdict.Superseded, SupersededBy = winner.EventId };

        var rows = new PersonHistory([Explained(winner), .. updates, lateArrival]).Rows();

        Assert.Equal(PersonModel.MostRows, rows.Count);
        Assert.DoesNotContain(rows, row => row.Item.Record == winner);
        Assert.Equal(PersonModel.MostRows + 1, rows[0].Number);
        Assert.Equal("by exit-2, which was modified later", rows[0].Reason);
    }

    private static string[] ConsoleSources() =>
        Directory.GetFiles(Path.Combine(Shell.Root, "src/Dtr.Web/Console"), "*", SearchOption.AllDirectories);

    private static Task<string> RenderPeopleAsync(string words)
    {
        var model = new PeopleModel(words, Show: null, People: [], NextPage: null);
        return PageRenderer.RenderAsync<PeoplePage, PeopleModel>(NotSignedIn, model);
    }

    private static ExplainedRecord Explained(FactRecord record) =>
        new()
        {
            Record = record,
            ReceivedAt = Day(0),
            SubmittedBy = "hr",
            Verdict = Verdict.Won,
            Reason = "counts",
        };
}
