using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>The part of a proposal that only an action log has: its date, its order and its codes.</summary>
internal sealed class LogProposer(ExportSurvey survey, Proposal proposal, ColumnFinder columns)
{
    public const string Ignore = "IGNORE";

    public static readonly HashSet<string> ActionHeaders =
    [
        "action",
        "actioncode",
        "actiontype",
        "event",
        "eventcode",
        "eventtype",
        "operation",
    ];

    private static readonly HashSet<string> RescindedHeaders = ["rescinded", "isrescinded", "rescindedflag"];

    private static readonly LogMapping Unmapped = new(
        Action: "",
        Operations: new Dictionary<string, Operation?>(),
        Effective: null,
        Sequence: null,
        Rescinded: null,
        RescindedValues: [],
        IsComplete: false
    );

    private LogMapping Given => survey.Mapping.Log ?? Unmapped;

    public DateColumns Propose(int subjectColumn)
    {
        var wayOut = survey.Mapping.Log is null ? " (if it is a roster, give --start COL)" : "";
        proposal.Observe("kind", $"a log, with a row for each action{wayOut}");
        var engagement = columns.FindOptional(
            MappingKey.Engagement,
            survey.Mapping.Engagement,
            CommonHeaders.Engagement,
            "what tells one person's jobs apart"
        );
        var effective = columns.FindRequired(
            MappingKey.Effective,
            Given.Effective,
            CommonHeaders.Effective,
            "the date on which an action takes effect",
            columns.UnusedDates
        );
        var sequence = columns.FindOptional(
            MappingKey.EffectiveSequence,
            Given.Sequence,
            CommonHeaders.Sequence,
            "the order of one day's actions"
        );
        var rescinded = columns.FindOptional(
            MappingKey.Rescinded,
            Given.Rescinded,
            RescindedHeaders,
            "the flag of a rescinded row"
        );
        var action = columns.FindRequired(
            MappingKey.Action,
            Given.Action is "" ? null : Given.Action,
            ActionHeaders,
            "the action codes",
            likely: () => []
        );
        var log = Given with
        {
            Action = columns.HeaderOf(action) ?? "",
            Effective = columns.HeaderOf(effective),
            Sequence = columns.HeaderOf(sequence),
            Rescinded = columns.HeaderOf(rescinded),
        };
        proposal.Mapping = proposal.Mapping with { Engagement = columns.HeaderOf(engagement), Log = log };

        var rows = survey.SoundRows(subjectColumn, effective.All[0]);
        var codes = ColumnValues.Count(log.Action, rows.Select(row => row[action.First]).Where(code => code is not ""));
        codes.ForEach(ExplainOrAsk);
        if (action.Settled is [] && Given.Operations.Count == 0)
        {
            var text = "What does each code in that column mean?";
            proposal.Questions.Add(new Question.Open("--operation CODE=OPERATION", text, MappingKey.Operation));
        }

        var isOpen = Given.Operations.Count == 0 || codes.Exists(code => !Given.Operations.ContainsKey(code.Value));
        var hasExits = isOpen || Given.Operations.Values.Contains(Operation.Terminate);
        return new DateColumns(rows, effective, FoundColumns.None, hasExits);
    }

    private void ExplainOrAsk(ValueCount code)
    {
        if (Given.Operations.TryGetValue(code.Value, out var operation))
        {
            proposal.Observe(topic: "", $"{ColumnValues.Describe(code)}: {operation?.Word() ?? Ignore}");
            return;
        }

        var meanings = Enum.GetValues<Operation>().Select(meaning => meaning.Word()).Append(Ignore);
        var choices = meanings.Select(word => new Choice(
            word,
            new Setting(MappingKey.Operation, $"{code.Value}={word}")
        ));
        var usage = $"--operation {ShellWords.Quote($"{code.Value}=OPERATION")}";
        var text = $"What does the code {ColumnValues.Describe(code)} mean?";
        proposal.Questions.Add(new Question.OneOf(usage, text, [.. choices]));
    }
}
