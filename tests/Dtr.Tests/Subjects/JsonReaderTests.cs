using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CsCheck;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Tests.Support;

namespace Dtr.Tests.Subjects;

public class JsonReaderTests
{
    private const string Good =
        "{\"subject\":\"E1\",\"factId\":\"f\",\"eventId\":\"e\",\"operation\":\"HIRE\","
        + "\"effectiveAt\":\"2025-01-01T00:00:00Z\",\"modifiedAt\":\"2025-01-01T00:00:00Z\"}";

    private static readonly string Clean = File.ReadAllText(Case("records.jsonl"));
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };
    private static readonly string Pretty = new JsonArray([
        .. Clean.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)),
    ]).ToJsonString(Indented);

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["UTF-8 with a mark"] = [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)],
        ["UTF-16"] = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Pretty.ReplaceLineEndings("\r\n"))],
        ["UTF-16 with no mark"] = Encoding.Unicode.GetBytes(Clean),
        ["UTF-16 big-endian"] = [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Clean)],
        ["CRLF and blank lines"] = Encoding.UTF8.GetBytes("\r\n" + Clean.Replace("\n", "\r\n \r\n")),
        ["a pretty array"] = Encoding.UTF8.GetBytes(Pretty),
        ["an array on one line"] = Encoding.UTF8.GetBytes(JsonNode.Parse(Pretty).ToJsonString()),
        ["other letter case"] = Encoding.UTF8.GetBytes(
            Clean
                .Replace("\"subject\"", "\"Subject\"")
                .Replace("\"factId\"", "\"FACTID\"")
                .Replace("HIRE", "hire")
                .Replace("CANCELED", "Cancelled")
        ),
        ["numbers as strings"] = Encoding.UTF8.GetBytes(
            Regex.Replace(Clean, @"(""(?:sequence|revision)"": )(\d+)", "$1\"$2\"")
        ),
        ["Windows PowerShell dates"] = Encoding.UTF8.GetBytes(
            Clean.Replace("2020-01-06T00:00:00Z", @"\/Date(1578268800000)\/")
        ),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void A_file_as_people_save_it_reads_as_the_clean_one(string form) =>
        Assert.Equal(RecordsOf(Case("records.jsonl")), Read(Forms[form]).Select(item => item.Record));

    [Theory]
    [InlineData("\"E1\"", "\" \"", "subject: is missing or empty")]
    [InlineData("\"E1\"", "\"a\\u001b[2J\"", "subject: \"a\\u001b[2J\" has a control character")]
    [InlineData("\"E1\"", "\"\\ud800\"", "subject: is not valid Unicode")]
    [InlineData("\"E1\"", "\"E1\",\"SUBJECT\":\"E2\"", "subject: is given twice")]
    [InlineData("HIRE", "FIRE", "operation: \"FIRE\" is not one of HIRE, REHIRE")]
    [InlineData(
        "\"effectiveAt\":\"2025-01-01",
        "\"effectiveAt\":\"2025-02-31",
        "effectiveAt: \"2025-02-31T00:00:00Z\" is not a time"
    )]
    [InlineData(
        "Z\"}",
        "\"}",
        "modifiedAt: \"2025-01-01T00:00:00\" has no offset; add one, or name its zone with --time-zone"
    )]
    [InlineData("}", ",\"sequence\":1.5}", "sequence: \"1.5\" is not a whole number")]
    [InlineData("}", ",\"engagement\":\"*\"}", "engagement: \"*\" is allowed only with TERMINATE")]
    [InlineData("}", ",\"attributes\":{\"a\":[1]}}", "attributes: \"a\" must be text")]
    [InlineData("}", ",\"attributes\":{\"a\":\"\\u0000\"}}", "attributes.a: has a NUL")]
    [InlineData("}", ",\"attributes\":{\"a\":1,\"a\":2}}", "attributes: \"a\" is given twice")]
    [InlineData("}", ",\"attributes\":", "the JSON is broken")]
    [InlineData("\"f\"", "\"f", "the JSON is broken at column 30")]
    [InlineData(Good, "hello", "this is not a record")]
    public void A_bad_record_is_reported_by_line_field_and_cause_and_the_rest_are_read(
        string right,
        string wrong,
        string message
    )
    {
        var items = Read($"{Good}\n{Good.Replace(right, wrong)}\n{Good}\n{Good}\n");
        Assert.Equal([true, false, true, true], items.Select(item => item.Record is not null));
        Assert.Matches($"^in.jsonl line 2[,:] {Regex.Escape(message)}", items[1].Place.With(items[1].Problem));
    }

    [Fact]
    public void Broken_JSON_in_an_array_costs_one_record()
    {
        var items = Read($"[{Good},{Good.Replace(":\"f\"", " f")},{Good}]");
        Assert.Equal([true, false, true], items.Select(item => item.Record is not null));
        Assert.Equal("in.jsonl line 1 (record 2)", items[1].Place.ToString());
    }

    [Fact]
    public void An_array_that_was_cut_short_is_reported() =>
        Assert.Contains("cut short", Read($"[{Good},")[^1].Problem.Cause);

    [Fact]
    public void A_code_page_is_asked_for_and_never_guessed()
    {
        var bytes = Encoding.Latin1.GetBytes(Good.Replace("E1", "Zoë"));
        Assert.Contains("--encoding", Read(bytes)[0].Problem.Cause);
        Assert.Equal("Zoë", Read(bytes, encoding: "windows-1252")[0].Record.Subject);
    }

    [Fact]
    public void An_unknown_field_gets_one_warning()
    {
        var warnings = new List<string>();
        Read(string.Concat(Enumerable.Repeat(Good.Replace("}", ",\"engagment\":{\"x\":1}}\n"), 3)), warnings: warnings);
        Assert.Contains("\"engagment\"", Assert.Single(warnings));
    }

    [Fact]
    public void Numbers_and_booleans_keep_their_text() =>
        Assert.Equal(
            AttributeSet.Of(("a", "1.50"), ("b", "true"), ("c", null)),
            Read(Good.Replace("}", ",\"attributes\":{\"a\":1.50,\"b\":true,\"c\":null}}"))[0].Record.Attributes
        );

    [Theory]
    [InlineData("2025-01-01T00:00:00.123456789+01:00", "2024-12-31T23:00:00.1234567Z")]
    [InlineData("2025-07-01", "2025-06-30T22:00:00Z")]
    [InlineData("2025-03-30 02:30:00", "2025-03-30T01:30:00Z")]
    [InlineData("2025-10-26T02:30", "2025-10-26T00:30:00Z")]
    public void Times_are_kept_to_100_ns_and_resolved_through_daylight_saving(string given, string utc)
    {
        var items = Read(Good.Replace("2025-01-01T00:00:00Z", given), zone: "Europe/Berlin");
        Assert.Equal(utc, Instants.Format(items[0].Record.EffectiveAt));
    }

    [Fact]
    public void Each_limit_is_exact_and_named()
    {
        Assert.Null(RecordRules.Check(Hire(string.Concat(Enumerable.Repeat("😀", 200))).With("a", new('x', 4096))));
        Assert.Contains("200 characters", RecordRules.Check(Hire(new('x', 201))).Cause);
        Assert.Contains("4,096", RecordRules.Check(Hire().With("a", new('x', 4097))).Cause);
        Assert.Null(RecordRules.Check(WithAttributes(200, 1)));
        Assert.Contains("limit of 200", RecordRules.Check(WithAttributes(201, 1)).Cause);
        Assert.Contains("64 KiB", RecordRules.Check(WithAttributes(17, 4000)).Cause);
        Assert.Equal(
            [false, true],
            Read($"{Good.Replace("E1", new('x', 3_000_000))}\n{Good}").Select(item => item.Record is not null)
        );

        static FactRecord WithAttributes(int count, int size) =>
            Hire() with
            {
                Attributes = AttributeSet.From(
                    Enumerable.Range(0, count).Select(i => KeyValuePair.Create($"k{i}", new string('x', size)))
                ),
            };
    }

    [Fact]
    public void Damage_to_one_byte_never_crashes_and_costs_at_most_the_records_beside_it()
    {
        var clean = Encoding.UTF8.GetBytes(Clean);
        var records = Clean.Count(unit => unit == '\n');
        Gen.Select(Gen.Int[4, clean.Length - 1], Gen.Byte, (index, value) => (Index: index, Value: value))
            .Holds(damage =>
            {
                byte[] bytes = [.. clean];
                bytes[damage.Index] = damage.Value;
                var accepted = Read(bytes).Count(item => item.Record is not null);
                Assert.True(accepted >= records - 2);
            });
    }
}
