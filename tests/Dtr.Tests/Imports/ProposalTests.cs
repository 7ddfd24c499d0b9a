using System.Text;
using Dtr.Cli.Imports;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;
using Dtr.Intake.Proposals;

namespace Dtr.Tests.Imports;

public class ProposalTests
{
    private const string Basics = "--time-zone UTC --end-date last-day";
    private const string Unknown = "Nr,Von,Bis,Status\n1,01.02.2020,,Da\n2,03.04.2020,05.06.2021,Weg\n";
    private const string Log = "EMPLID,EFFDT,ACTION\n1,2020-01-06,HIR\n1,2021-01-06,TER\n";

    [Theory]
    [InlineData("ID,Hire Date\n1,2020-01-06\n", "", "--time-zone")]
    [InlineData("ID,Hire Date,End Date\n1,2020-01-06,\n", "", "--time-zone --end-date")]
    [InlineData("ID,Hire Date,Birth Date,Zip\n1,2020-01-06,1980-01-01,45717\n", Basics, "")]
    [InlineData("ID,Hire Date,Gone On\n1,2020-01-06,2021-01-06\n", Basics, "--end")]
    [InlineData("ID,Hire Date,Works Until\n1,2020-01-06,\n", Basics, "--end")]
    [InlineData("ID,Hire Date,Gone On\n1,2020-01-06,2021-01-06\n", "--time-zone UTC --no-end on", "")]
    [InlineData("ID,Emplid,Hire Date,Rehire Date\n1,2,2020-01-06,\n", Basics, "--subject --start")]
    [InlineData("ID,Hire Date\n1,01/02/2020\n", Basics, "--date-order")]
    [InlineData("ID,Hire Date\n1,13/02/2020\n2,02/13/2020\n", Basics, "--date-order")]
    [InlineData("ID,Hire Date,Status\n1,2020-01-06,Leave\n", Basics, "--inactive-value")]
    [InlineData("ID,Hire Date,Status,HR Status\n1,2020-01-06,Leave,A\n", Basics, "--status --inactive-value")]
    [InlineData(Unknown, "", "--subject --start --end --inactive-value --date-order --time-zone --end-date")]
    [InlineData(Log, "", "--operation --operation --time-zone --end-date")]
    [InlineData(Log, Basics + " --operation HIR=HIRE", "--operation")]
    [InlineData("EMPLID,EFFDT,ACTION,HIRE_DT\n1,2020-01-06,HIR,2020-01-06\n", Basics, "--start")]
    public void Everything_that_would_be_a_guess_is_asked_at_once(string export, string flags, string expected)
    {
        var questions = Propose(export, FlagsOf(flags)).Questions;

        Assert.Equal(expected, string.Join(' ', questions.Select(question => question.Usage.Split(' ')[0])));
    }

    [Fact]
    public void A_file_that_is_not_Unicode_is_asked_for_its_code_page_along_with_the_rest()
    {
        var bytes = Encoding.Latin1.GetBytes("ID,Name,Hire Date\n1,Zoë,2020-01-06\n");

        var proposal = Proposer.Propose(() => Open(bytes), mapFile: null, FlagsOf(""), TimeProvider.System);

        Assert.Equal(
            ["--encoding", "--time-zone"],
            proposal.Questions.Select(question => question.Usage.Split(' ')[0])
        );
    }

    [Fact]
    public void Only_what_an_account_needs_is_stored_and_no_other_value_is_shown()
    {
        const string export = """
            Staff report
            Employee ID,First Name,Title,Personal Email,Work Email,Salary,Date of Birth,Site,Hire Date,Status
            1,Ada,Ms.,a@home.example,a@work.example,91000,1980-05-06,Oslo,13/01/2020,Active
            2,Bo,Mr.,b@home.example,b@work.example,88000,1981-05-06,Oslo,01/02/2020,Terminated
            Total: 2

            """;
        var proposal = Propose(export, FlagsOf(Basics));
        var text = MappingText.Of(proposal);

        var mapping = MappingReader.Parse("hr.conf", text, TimeProvider.System);
        Assert.Equal(["First Name", "Work Email"], mapping.Attributes.Values.Order());
        Assert.Equal(("hr", true, DateOrder.Dmy), (mapping.Source, mapping.Guard.IsStrict, mapping.DateOrder));
        Assert.Equal(["Terminated"], mapping.Roster.InactiveValues);
        Assert.Contains("# site = \"Site\"", text);
        Assert.DoesNotMatch("91000|1980|Oslo|home", text + string.Concat(proposal.Understood));
        Assert.Equal(
            new MappingTrial(Rows: 2, Footers: 1, Rejected: 0, People: 2, WithAccess: 1),
            Try(export, proposal)
        );
    }

    [Theory]
    [InlineData("a \"b\" c")]
    [InlineData(@"C:\new\u0041")]
    [InlineData("${HOME} ${?X}")]
    [InlineData("one\nmissing = end")]
    [InlineData("one\u2028missing = end\u0085}")]
    [InlineData("# // } \"\"\" Größe \u202e")]
    public void Any_header_and_any_status_survive_the_mapping_and_its_comments(string odd)
    {
        var cell = odd.Replace("\"", "\"\"");
        var export = $"ID,Hire Date,Status,\"{cell}\",\"x{cell}\",\"Salary{cell}\"\n1,2020-01-06,\"{cell}\",a,b,c\n";
        var flags = FlagsOf(Basics);
        flags.Lists["--attribute"] = [$"odd.name={odd}"];
        flags.Lists["--active-value"] = [odd];

        var proposal = Propose(export, flags);

        var mapping = MappingReader.Parse("hr.conf", MappingText.Of(proposal), TimeProvider.System);
        Assert.Equal(KeyValuePair.Create("odd.name", odd), Assert.Single(mapping.Attributes));
        Assert.Equal([odd], mapping.Roster.ActiveValues);
        Assert.Equal(Missing.Keep, mapping.Roster.Missing);
        Assert.Equal(1, Try(export, proposal).WithAccess);
    }

    [Theory]
    [InlineData("""{"d":{"results":[{"personIdExternal":"1","startDate":"2020-01-06"}]}}""", "")]
    [InlineData("""[{"id":"1","hireDate":"2020-01-06"}]""", "")]
    [InlineData("1\t2020-01-06\n", " --subject 1 --start 2")]
    [InlineData("ID,Hire Date,Status\n1,2020-01-06,\n2,2020-01-06,Inactive\n", "")]
    [InlineData(Log, " --operation HIR=HIRE --operation TER=IGNORE")]
    public void The_mapping_reads_the_file_that_it_was_made_from(string export, string flags)
    {
        var trial = Try(export, Propose(export, FlagsOf(Basics + flags)));

        Assert.Equal((0, 1), (trial.Rejected, trial.WithAccess));
    }

    [Fact]
    public void A_mapping_that_gives_no_record_fails_its_trial()
    {
        const string export = "ID,Hire Date\n1,soon\n";

        Assert.Throws<DtrException>(() => Try(export, Propose(export, FlagsOf(Basics))));
    }

    [Fact]
    public void A_wrong_or_empty_answer_is_asked_again()
    {
        var proposal = Answer(Unknown, "", "9", "nr", "1", "Bis", "weg", "dmy", "Mars/Base", "Europe/Berlin", "2");

        var mapping = proposal.Mapping;
        Assert.Equal(("Nr", "Von", "Europe/Berlin"), (mapping.Subject, mapping.Roster.Start, mapping.Zone.Id));
        Assert.Equal(EndDate.FirstDayOff, mapping.EndDate);
        Assert.Equal(["Da"], mapping.Roster.ActiveValues);
        Assert.Equal(1, Try(Unknown, proposal).WithAccess);
    }

    [Fact]
    public void A_status_that_is_a_number_is_chosen_by_itself_and_not_by_its_place()
    {
        var proposal = Answer("ID,Hire Date,Status\n7,2020-01-06,3\n8,2020-01-06,1\n9,2020-01-06,0\n", "1, 0", "UTC");

        Assert.Equal(["1", "0"], proposal.Mapping.Roster.InactiveValues);
    }

    [Fact]
    public void Questions_stay_open_when_the_input_ends() => Assert.NotEmpty(Answer(Log, "hire").Questions);

    private static Proposal Answer(string export, params string[] lines)
    {
        var flags = new MappingOverrides();
        var interview = new Interview(new StringReader(string.Join('\n', lines)), TextWriter.Null, flags);
        return interview.Complete(Propose(export, flags), () => Propose(export, flags));
    }

    private static MappingOverrides FlagsOf(string line)
    {
        var flags = new MappingOverrides();
        foreach (var pair in line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2))
        {
            var setting = pair[0] == "--no-end" ? Setting.NoEnd : new Setting(new MappingKey(pair[0][2..]), pair[1]);
            setting.AddTo(flags);
        }

        return flags;
    }

    private static InputFile Open(byte[] bytes) => new("hr.csv", new MemoryStream(bytes));

    private static Proposal Propose(string export, MappingOverrides flags) =>
        Proposer.Propose(() => Open(Encoding.UTF8.GetBytes(export)), mapFile: null, flags, TimeProvider.System);

    private static MappingTrial Try(string export, Proposal proposal)
    {
        Assert.Empty(proposal.Questions);
        using var file = Open(Encoding.UTF8.GetBytes(export));
        var findings = new Findings(_ => { }, _ => { }, _ => { });
        return MappingTrial.Run(file, MappingText.Of(proposal), proposal.Mapping.AsOf, findings);
    }
}
