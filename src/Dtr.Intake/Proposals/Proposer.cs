using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>Looks at an export, and makes as much of a mapping as it can without guessing.</summary>
internal sealed class Proposer
{
    private const string UsualSource = "hr";

    private readonly ExportSurvey _survey;
    private readonly Proposal _proposal;
    private readonly ColumnFinder _columns;

    private Proposer(ExportSurvey survey)
    {
        _survey = survey;
        _proposal = new Proposal(survey.Mapping);
        _columns = new ColumnFinder(survey, _proposal);
    }

    private Mapping Draft => _survey.Mapping;

    /// <param name="open">Opens the export at its start, each time it is called.</param>
    /// <param name="mapFile">A mapping to begin from, if there is one.</param>
    /// <param name="flags">Those that were given, and the answers so far.</param>
    /// <exception cref="DtrException">The export cannot be read, or a flag is wrong.</exception>
    public static Proposal Propose(Func<InputFile> open, string? mapFile, MappingOverrides flags, TimeProvider clock)
    {
        var survey = ExportSurvey.Read(open, MappingReader.ReadDraft(mapFile, flags, clock));
        if (!survey.Table.Rows.Any())
        {
            throw new DtrException($"{survey.Table.File} has no rows. Give an export that has people in it.");
        }

        return new Proposer(survey).Propose(hasNoEnd: flags.Switches.Contains(Setting.NoEnd.Key.Flag));
    }

    private Proposal Propose(bool hasNoEnd)
    {
        DescribeForm();
        var subject = _columns.FindRequired(
            MappingKey.Subject,
            Draft.Subject,
            CommonHeaders.Subject,
            "the id that a person keeps for good",
            likely: () => [.. _columns.Unused.Where(MayHoldIds)]
        );
        _proposal.Mapping = Draft with
        {
            Source = Draft.NamesSource ? Draft.Source : UsualSource,
            Subject = _columns.HeaderOf(subject),
        };
        _columns.Use(MappingKey.TimeZoneColumn, Draft.ZoneColumn);

        var dates = FindDates(subject.First, hasNoEnd);
        new DateProposer(_survey, _proposal).Propose(dates);
        new AttributeProposer(_survey, _proposal, _columns).Propose();
        return _proposal;
    }

    private bool MayHoldIds(int column) => !HeaderWords.SuggestPrivate(_survey[column]) && !_survey.HoldsDates(column);

    private void DescribeForm()
    {
        var table = _survey.Table;
        var size = $"{Text.Count(table.Rows.Count(), "row")} of {Text.Count(table.Headers.Length, "column")}";
        if (Draft.RowsPath is { } path)
        {
            _proposal.Observe("file", $"{size}, in JSON at {Text.Quote(path)}");
        }
        else
        {
            var header = Draft.NoHeader ? "with no header, so the columns go by their numbers" : "under a header";
            _proposal.Observe("file", $"{size}, {header}");
        }

        if (_survey.NeedsEncoding)
        {
            var text =
                "The file is not UTF-8. What is its code page? Excel in western Europe and America writes windows-1252.";
            _proposal.Questions.Add(new Question.Open("--encoding NAME", text, MappingKey.Encoding));
        }
    }

    private DateColumns FindDates(int subjectColumn, bool hasNoEnd)
    {
        var roster = new RosterProposer(_survey, _proposal, _columns);
        var log = new LogProposer(_survey, _proposal, _columns);
        if (Draft.Log is not null)
        {
            return log.Propose(subjectColumn);
        }

        var actions = _columns.WithHeaderIn(LogProposer.ActionHeaders);
        var effective = _columns.WithHeaderIn(CommonHeaders.Effective);
        var isNamedRoster = Draft.Roster is not { Start: null, Ends: [], Status: null, Missing: Missing.Keep };
        if (isNamedRoster || actions is [] || effective is [])
        {
            return roster.Propose(subjectColumn, hasNoEnd);
        }

        var starts = _columns.WithHeaderIn(CommonHeaders.Start);
        if (!starts.Except(effective).Any())
        {
            return log.Propose(subjectColumn);
        }

        AskForKind(actions, starts);
        var either = new FoundColumns(Settled: [], Candidates: [.. starts.Union(effective)]);
        return new DateColumns(_survey.SoundRows(subjectColumn, starts[0]), either, FoundColumns.None, HasExits: true);
    }

    private void AskForKind(List<int> actions, List<int> starts)
    {
        var asLog = _columns
            .ChoicesOf(MappingKey.Action, actions)
            .Select(choice => choice with { Remark = "a log, with its action codes here" });
        var asRoster = _columns
            .ChoicesOf(MappingKey.Start, starts)
            .Select(choice => choice with { Remark = "a roster, with its start dates here" });
        _proposal.Questions.Add(
            new Question.OneOf(
                "--start COL, or --action COL with --operation CODE=OPERATION for each code",
                "Is this a roster, with a row for each person, or a log, with a row for each action?",
                [.. asRoster, .. asLog]
            )
        );
    }
}
