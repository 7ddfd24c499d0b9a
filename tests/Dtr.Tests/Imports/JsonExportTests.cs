using System.Text;
using Dtr.Intake.Files;
using Dtr.Intake.Tables;
using Dtr.Intake.Tables.Json;
using static Dtr.Tests.Imports.TestTables;

namespace Dtr.Tests.Imports;

public class JsonExportTests
{
    [Theory]
    [InlineData("""[{"id":"E1"}]""", ".")]
    [InlineData("""{"Report_Entry":[{"id":"E1"}],"next":"2025-07-01","total":1}""", "Report_Entry")]
    [InlineData("""{"tags":["a"],"d":{"__count":"1","results":[{"id":"E1"}],"__next":null}}""", "d.results")]
    [InlineData("""{"v":[{"id":"E1"}],"meta":{"total":1,"totalPages":1},"payroll":{"total":900}}""", "v")]
    public void The_rows_are_at_their_path_and_a_file_without_it_is_told_which(string json, string path)
    {
        Assert.Equal(["E1"], ReadTable(json, path).Lines);
        Assert.EndsWith($"Try --rows {path}", Refusal(json));
        Assert.EndsWith($"Try --rows {path}", Refusal(json, "people"));
    }

    [Fact]
    public void A_column_is_a_dotted_path_that_any_row_may_leave_out()
    {
        const string Json = """
            [{"id": 1.50, "emails": [{"value": " a@b "}], "end": null, "job": {}},
             {"id": 12345678901234567890, "job": {"title": "Caf\u00e9", "lead": true}}]
            """;
        var table = ReadTable(Json, ".");

        Assert.Equal(["id", "emails.0.value", "end", "job.title", "job.lead"], table.Headers);
        Assert.Equal(["1.50|a@b|||", "12345678901234567890|||Café|true"], table.Lines);
    }

    [Theory]
    [InlineData("""{"id":1,"end":"a","end":"a"}""", "1|a")]
    [InlineData("""{"id":1,"end":"a","end":null}""", "1|a?")]
    [InlineData("""{"id":1,"job.end":"a","job":{"end":"b"}}""", "1|a?")]
    [InlineData("""{"id":1,"job":{"end":"a"},"job":{}}""", "1|a?")]
    [InlineData("""{"id":1,"end":null},{"id":2,"end":{"on":"a"}}""", "1|| 2|?|a")]
    [InlineData("""{"id":1,"end":"a"},{"id":2,"end":{"on":"b"}}""", "1|a|? 2|?|b")]
    [InlineData("""{"id":1,"job":[{"end":"a"}]},{"id":2,"job":{"end":"b"}}""", "1|a|? 2|?|b")]
    [InlineData("""{"id":1,"name":"\ud83d"}""", @"1|\ud83d?")]
    public void A_field_with_two_values_or_another_shape_is_unreadable(string rows, string lines) =>
        Assert.Equal(lines.Split(' '), ReadTable($"[{rows}]", ".").Lines);

    [Theory]
    [InlineData("""{"value":[{"id":1}],"@odata.nextLink":"x"}""", "\"@odata.nextLink\" says that there is a next page")]
    [InlineData("""{"__next":"x","value":[{"id":1}]}""", "\"__next\" says")]
    [InlineData("""{"value":[{"id":1}],"links":{"next":"/people?page=2"}}""", "\"next\" says")]
    [InlineData("""{"value":[{"id":1}],"hasMore":true}""", "\"hasMore\" says")]
    [InlineData("""{"totalResults":2,"value":[{"id":1}]}""", "has 1 row, and its \"totalResults\" says 2")]
    [InlineData("""{"value":[{"id":1}],"meta":{"total_entries":2}}""", "its \"total_entries\" says 2")]
    [InlineData("""{"value":[{"id":1}],"pagination":{"total_pages":2}}""", "\"total_pages\" says")]
    [InlineData("""{"value":[{"id":1}],"links":[{"rel":"next","href":"/2"}]}""", "\"next\" says")]
    [InlineData("""{"value":[{"id":1}],"value":[]}""", "has \"value\" twice")]
    [InlineData("""{"value":[{"id":1}]}{"value":[]}""", "goes on after")]
    [InlineData("""{"value":[{"id":1}]}"val""", "goes on after")]
    [InlineData("""{"value":[{"id":1},null]}""", "row 2: it is not an object")]
    [InlineData("{\"value\":[\n{\"id\" 1}]}", "line 2: the JSON is broken at column 7")]
    [InlineData("id,start\nE1,2025-01-06\n", "is not JSON")]
    public void An_export_that_may_not_be_whole_is_refused(string json, string message) =>
        Assert.Contains(message, Refusal(json, "value"));

    [Fact]
    public void An_export_that_is_cut_anywhere_is_refused()
    {
        const string Json = """{"d":{"results":[{"id":"E1","n":12},{"id":"E2","end":null}]}}""";
        for (var length = 0; length < Json.Length; length++)
        {
            Assert.Contains("cut short", Refusal(Json[..length], "d.results"));
        }
    }

    [Fact]
    public void Values_nesting_and_fields_have_limits()
    {
        var fields = Enumerable.Range(0, TableLimits.Columns + 1).Select(number => $"{{\"f{number}\":1}}");

        Assert.Contains("limit of 4 MiB", Refusal($"[{{\"id\":\"{new string('x', TableLimits.RowLength)}", "."));
        Assert.Contains("limit of 64 levels", Refusal("[{\"id\":" + new string('[', 200_000), "."));
        Assert.Contains("16,384 different fields", Refusal($"[{string.Join(',', fields)}]", "."));
    }

    [Fact]
    public void Asking_for_the_likely_path_leaves_the_file_to_be_read()
    {
        var rows = string.Join(',', Enumerable.Range(0, 100_000).Select(id => $"{{\"id\":{id}}}"));
        var json = $"{{\"columns\":[{{\"name\":\"id\"}}],\"data\":[{rows}]}}";
        using var file = new InputFile("hr.json", new MemoryStream(Encoding.UTF8.GetBytes(json)));

        Assert.True(JsonExport.IsJson(file, encoding: null));
        Assert.Equal("data", JsonExport.LikelyRowsPath(file, encoding: null));
        Assert.Equal(100_000, JsonExport.Read(file, "data", encoding: null).Rows.Count());
    }

    [Fact]
    public void A_table_whose_title_is_in_brackets_is_not_json() =>
        Assert.Equal(["E1|x"], ReadTable("[Confidential]\nid,start\nE1,x\n").Lines);
}
