using Dtr.Core.Imports;
using Dtr.Core.Sources;
using Dtr.Intake.Sources;

namespace Dtr.Tests.Sources;

public class SourceRuleTests
{
    private const string Mapping = "as tried";

    private static readonly DateTimeOffset Noon = new(2026, 3, 2, 12, 0, 0, TimeSpan.Zero);
    private static readonly SourceWatch Watch = new("hr", Since: Noon.AddDays(-3)) { TriedMapping = Mapping };
    private static readonly SeenFile Last = new("hr.csv", Noon, "B");

    [Theory]
    [InlineData("Applied", "hr.csv", 0, "B", Mapping, "Seen")]
    [InlineData("Applied", "hr.csv", 0, "C", Mapping, "Run")]
    [InlineData("Applied", "hr.csv", 1, "B", Mapping, "Repeat")]
    [InlineData("Applied", "copy.csv", 0, "B", Mapping, "Repeat")]
    [InlineData("Applied", "first.csv", -1, "A", Mapping, "Seen")]
    [InlineData("Applied", "first.csv", 1, "A", Mapping, "Run")]
    [InlineData("Applied", "hr.csv", 0, "B", "mended", "Seen")]
    [InlineData("Unfinished", "hr.csv", 0, "B", Mapping, "Run")]
    [InlineData("Unfinished", "copy.csv", 1, "B", Mapping, "Run")]
    [InlineData("Stopped", "hr.csv", 0, "B", Mapping, "Seen")]
    [InlineData("Stopped", "hr.csv", 1, "B", Mapping, "Repeat")]
    [InlineData("Stopped", "hr.csv", 1, "C", Mapping, "Run")]
    [InlineData("Stopped", "hr.csv", 0, "B", "mended", "Run")]
    [InlineData("Refused", "hr.csv", 0, "B", "mended", "Run")]
    [InlineData("Refused", "first.csv", -1, "A", "mended", "Seen")]
    public void A_file_is_skipped_only_if_it_was_seen_or_repeats_the_last_run(
        string lastOutcome,
        string name,
        int hours,
        string sha256,
        string mapping,
        string verdict
    )
    {
        var standing = After(Enum.Parse<ImportOutcome>(lastOutcome));
        Assert.Equal(verdict, standing.VerdictOn(new SeenFile(name, Noon.AddHours(hours), sha256), mapping).ToString());
    }

    [Fact]
    public void An_approved_file_is_run_once_even_if_that_stops_it_again()
    {
        var stopped = After(ImportOutcome.Stopped);
        var approved = stopped with { Approval = stopped.LastRun };
        Assert.Equal(FileVerdict.Run, approved.VerdictOn(Last, Mapping));

        var tried = approved with { Watch = approved.AfterRun(Last, Mapping) };
        Assert.Equal(FileVerdict.Seen, tried.VerdictOn(Last, Mapping));
    }

    [Fact]
    public void A_dismissed_file_is_not_tried_with_a_new_mapping()
    {
        var stopped = After(ImportOutcome.Stopped);
        var dismissed = stopped with { LastRun = stopped.LastRun with { Dismissed = new Signature("ann", Noon) } };
        Assert.Equal(FileVerdict.Seen, dismissed.VerdictOn(Last, "mended"));
    }

    // A listing is taken each settle period. A file is NAME:BYTES:MINUTES, whose minutes count from the first listing.
    [Theory]
    [InlineData("a:1:-2", "")]
    [InlineData("b:1:-1 a:1:-2 | b:1:-1 a:1:-2", "a b")]
    [InlineData("a:1:-2 | a:2:-2", "")]
    [InlineData("a:1:-2 | a:1:-1", "")]
    [InlineData("a:1:-2 | a:2:-2 | a:2:-2", "a")]
    [InlineData("a:1:-2 b:1:-1 | a:2:-2 b:1:-1", "")]
    [InlineData("a:1:-3 | a:2:-1 b:1:-2 | a:3:0 b:1:-2", "")]
    [InlineData("a:1:-2 | a:1:-2 b:1:-1", "a")]
    [InlineData("b:1:-1 | b:1:-1 a:1:-2", "")]
    [InlineData("future:1:9000 | future:1:9000 b:1:1 | future:1:9000 b:1:1", "future b")]
    public void Files_are_taken_oldest_first_and_none_overtakes_one_that_is_being_written(string listings, string ready)
    {
        var settle = TimeSpan.FromMinutes(1);
        var arrivals = new Arrivals(settle);
        List<Arrival> listed = [];
        foreach (var (index, listing) in listings.Split(" | ").Index())
        {
            listed = arrivals.Observe(listing.Split(' ').Select(FileOf), Noon + (index * settle), index * settle);
        }

        Assert.Equal(ready, string.Join(' ', Arrivals.Ready(listed).Select(arrival => arrival.File.Name)));

        static ListedFile FileOf(string text)
        {
            var parts = text.Split(':');
            return new ListedFile(parts[0], long.Parse(parts[1]), Noon.AddMinutes(int.Parse(parts[2])));
        }
    }

    [Theory]
    [InlineData("hr-*.csv", "hr-1.csv", true)]
    [InlineData("hr-?.csv", "hr-12.csv", false)]
    [InlineData("*", "hr.csv.part", false)]
    [InlineData("*", "hr.csv.filepart", false)]
    [InlineData("*", "HR.TMP", false)]
    [InlineData("*.csv", ".hr.csv", false)]
    [InlineData("*.xlsx", "~$hr.xlsx", false)]
    public void Temporary_files_never_match(string pattern, string name, bool matches) =>
        Assert.Equal(matches, new FilePattern("", pattern).Matches(name));

    [Theory]
    [InlineData(35, null, 36, null)]
    [InlineData(37, null, 36, "12:00")]
    [InlineData(37, 1, 36, "keeps giving one stale file")]
    [InlineData(37, 1, null, null)]
    [InlineData(null, null, 36, "nothing has been imported")]
    [InlineData(null, null, 96, null)]
    public void A_source_is_quiet_when_its_last_import_is_too_old(int? age, int? repeatAge, int? limit, string? said)
    {
        var now = age is null ? Noon : Noon.AddHours(age.Value);
        var source = new ConfiguredSource("hr", From: null) { QuietAfter = TimeSpan.FromHours(1) * limit };
        var watch = Watch with { RepeatedAt = now - (TimeSpan.FromHours(1) * repeatAge) };
        var last = age is null ? null : new SourceImport("hr", SourceKind.Roster, Noon, Run: 1);

        var problems = SourceRules.ProblemsOf(source, watch, last, now).ToList();
        Assert.Equal(said is null ? 0 : 1, problems.Count);
        Assert.All(problems, problem => Assert.Contains(said, problem.Message));
    }

    private static SourceStanding After(ImportOutcome outcome) =>
        new(Watch)
        {
            Seen = [new SeenFile("first.csv", Noon.AddHours(-1), "A"), Last],
            LastRun = new ImportRun
            {
                Id = 2,
                Source = "hr",
                AsOf = Noon,
                FileTime = Noon,
                Sha256 = Last.Sha256,
                Outcome = outcome,
            },
        };
}
