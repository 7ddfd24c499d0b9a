using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>The part of a proposal that only a roster has: its start, its ends and its status.</summary>
internal sealed class RosterProposer(ExportSurvey survey, Proposal proposal, ColumnFinder columns)
{
    private RosterMapping Given => survey.Mapping.Roster;

    public DateColumns Propose(int subjectColumn, bool hasNoEnd)
    {
        proposal.Observe("kind", "a roster, with a row for each person or contract");
        columns.Use(MappingKey.Engagement, survey.Mapping.Engagement);
        var start = columns.FindRequired(
            MappingKey.Start,
            Given.Start,
            CommonHeaders.Start,
            "the date on which someone starts",
            likely: () => [.. columns.UnusedDates().Except(columns.WithHeaderIn(CommonHeaders.End))]
        );
        var ends = FindEnds(start, hasNoEnd);
        var roster = Given with
        {
            Start = columns.HeaderOf(start),
            Ends = [.. ends.Settled.Select(column => survey[column])],
        };
        proposal.Mapping = proposal.Mapping with { Roster = roster };

        var rows = survey.SoundRows(subjectColumn, start.All[0]);
        new StatusProposer(survey, proposal, columns).Propose(rows);
        return new DateColumns(rows, start, ends, HasExits: ends.All.Count > 0);
    }

    private FoundColumns FindEnds(FoundColumns start, bool hasNoEnd)
    {
        if (Given.Ends.Count > 0)
        {
            return columns.Use(MappingKey.End, Given.Ends);
        }

        var known = columns.WithHeaderIn(CommonHeaders.End);
        if (known is [var only])
        {
            return columns.Use(MappingKey.End, survey[only]);
        }

        if (known.Count > 1)
        {
            return AskForEnds("--end COL (repeatable)", known, ifNone: []);
        }

        var possible = hasNoEnd ? [] : PossibleEnds(start);
        if (possible.Count > 0)
        {
            return AskForEnds($"--end COL (repeatable), or {Setting.NoEnd.Key.Flag}", possible, [Setting.NoEnd]);
        }

        proposal.Observe(MappingKey.End.Name, "none, so no exit is scheduled");
        return FoundColumns.None;
    }

    // In a company that nobody has left yet, only its header gives the column away.
    private List<int> PossibleEnds(FoundColumns start)
    {
        var empty = columns.Unused.Where(column =>
            HeaderWords.SuggestDate(survey[column])
            && !HeaderWords.SuggestOtherDate(survey[column])
            && !survey.FilledValuesOf(column).Any()
        );
        var possible = columns.UnusedDates().Union(empty).Except(columns.WithHeaderIn(CommonHeaders.Start));
        return [.. possible.Where(column => start.Candidates is not [var certain] || column != certain).Order()];
    }

    private FoundColumns AskForEnds(string usage, List<int> candidates, IReadOnlyList<Setting> ifNone)
    {
        const string text =
            "Which columns hold the date on which someone leaves? Of several, the earliest date counts.";
        proposal.Questions.Add(new Question.SomeOf(usage, text, columns.ChoicesOf(MappingKey.End, candidates), ifNone));
        return new FoundColumns(Settled: [], candidates);
    }
}
