using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Proposals;

/// <summary>Finds a roster's status column, and which of its values end access.</summary>
internal sealed class StatusProposer(ExportSurvey survey, Proposal proposal, ColumnFinder columns)
{
    private const string Usage = "--inactive-value TEXT (repeatable), or --active-value TEXT for each if none does";

    private RosterMapping Roster
    {
        get => proposal.Mapping.Roster;
        set => proposal.Mapping = proposal.Mapping with { Roster = value };
    }

    private bool HasLists => Roster.ActiveValues.Count + Roster.InactiveValues.Count > 0;

    public void Propose(List<Row> rows)
    {
        var status = FindColumn();
        if (columns.HeaderOf(status) is not { } header)
        {
            AskAhead(status.Candidates, rows);
            return;
        }

        Roster = Roster with { Status = header };
        proposal.Statuses = ValuesOf(status.First, rows);
        var stated = proposal.Statuses.Where(count => count.Value is not "").ToList();
        if (NeedsAnswer(stated))
        {
            Ask(header, stated);
            return;
        }

        ListPlainWords(stated);
        foreach (var count in proposal.Statuses)
        {
            proposal.Observe(topic: "", $"{ColumnValues.Describe(count)}: {MeaningOf(count.Value)}");
        }

        foreach (
            var absent in Roster.InactiveValues.Where(value => !stated.Exists(count => IsIn([value], count.Value)))
        )
        {
            proposal.Doubts.Add($"No row has the inactive status {Text.Quote(absent)}. Check its spelling.");
        }
    }

    private static bool IsIn(IEnumerable<string> list, string value) =>
        list.Select(StatusReader.Normalise).Contains(value, StringComparer.OrdinalIgnoreCase);

    private FoundColumns FindColumn()
    {
        const string content = "the status that says whether someone still works here";
        var hinted = columns.Unused.Where(column => HeaderWords.SuggestStatus(survey[column])).ToList();
        if (HasLists)
        {
            return columns.FindRequired(MappingKey.Status, Roster.Status, CommonHeaders.Status, content, () => hinted);
        }

        var found = columns.FindOptional(MappingKey.Status, Roster.Status, CommonHeaders.Status, content);
        foreach (var column in found.All is [] ? hinted : [])
        {
            proposal.Doubts.Add(
                $"{Text.Quote(survey[column])} is not used. If it says who still works here, name it with --status COL."
            );
        }

        return found;
    }

    private List<ValueCount> ValuesOf(int column, List<Row> rows) =>
        ColumnValues.Count(survey[column], rows.Select(row => StatusReader.Normalise(row[column])));

    private bool NeedsAnswer(List<ValueCount> stated)
    {
        if (Roster.InactiveValues.Count > 0)
        {
            return false;
        }

        return Roster.ActiveValues.Count > 0
            ? stated.Exists(count => !IsIn(Roster.ActiveValues, count.Value))
            : stated.Exists(count => StatusReader.PlainMeaningOf(count.Value) is null);
    }

    // So that someone who answers with flags hears of every one at once.
    private void AskAhead(IReadOnlyList<int> candidates, List<Row> rows)
    {
        foreach (var column in HasLists ? [] : candidates)
        {
            var stated = ValuesOf(column, rows).FindAll(count => count.Value is not "");
            if (NeedsAnswer(stated))
            {
                Ask(survey[column], stated);
            }
        }
    }

    private void Ask(string header, List<ValueCount> stated)
    {
        // A list of active values would reject every row whose status is empty.
        var listsActive = proposal.Statuses.Count == stated.Count || HasLists;
        var open = stated.FindAll(count => !IsIn(Roster.ActiveValues, count.Value));
        var choices = open.ConvertAll(count => new Choice(
            count.Value,
            new Setting(MappingKey.InactiveValue, count.Value)
        )
        {
            Remark = Text.Count(count.Rows, "row"),
            IfNot = listsActive ? new Setting(MappingKey.ActiveValue, count.Value) : null,
        });
        var allActive = open.ConvertAll(count => new Setting(MappingKey.ActiveValue, count.Value));
        var text = $"Which values of {Text.Quote(header)} mean that someone has no access?";
        proposal.Questions.Add(new Question.SomeOf(Usage, text, choices, allActive));
    }

    // With both lists, a status that turns up later rejects its own rows, and not the whole file.
    private void ListPlainWords(List<ValueCount> stated)
    {
        var values = stated.ToLookup(count => StatusReader.PlainMeaningOf(count.Value), count => count.Value);
        var hasBoth = values.Contains(RosterStatus.Active) && values.Contains(RosterStatus.Inactive);
        if (!HasLists && hasBoth && stated.Count == proposal.Statuses.Count)
        {
            Roster = Roster with
            {
                ActiveValues = [.. values[RosterStatus.Active]],
                InactiveValues = [.. values[RosterStatus.Inactive]],
            };
        }
    }

    private string MeaningOf(string value)
    {
        var isPlainlyInactive = !HasLists && StatusReader.PlainMeaningOf(value) == RosterStatus.Inactive;
        if (isPlainlyInactive || IsIn(Roster.InactiveValues, value))
        {
            return "no access";
        }

        if (Roster.ActiveValues.Count > 0 && !IsIn(Roster.ActiveValues, value))
        {
            return "rejected, since it is in neither list";
        }

        return value is "" ? "the dates decide" : "access";
    }
}
