using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;

namespace Dtr.Intake.Proposals;

/// <summary>The columns that play one part, or if that is still a question, those that may.</summary>
internal sealed record FoundColumns(IReadOnlyList<int> Settled, IReadOnlyList<int> Candidates)
{
    public static readonly FoundColumns None = new([], []);

    public IReadOnlyList<int> All => [.. Settled, .. Candidates];

    public int First => Settled is [var column, ..] ? column : ColumnChooser.None;
}

/// <summary>Finds columns as an import does, but leaves a question where an import would refuse the file.</summary>
internal sealed class ColumnFinder(ExportSurvey survey, Proposal proposal)
{
    private readonly ColumnChooser _chooser = new(
        survey.Table,
        SourceMemory.None,
        new Findings(note: _ => { }, warn: _ => { }, reject: _ => { })
    );

    public IEnumerable<int> Unused => survey.Columns.Where(column => !_chooser.IsChosen(column));

    /// <summary>Those that may say when work begins or ends.</summary>
    public List<int> UnusedDates() =>
        [.. Unused.Where(column => !HeaderWords.SuggestOtherDate(survey[column]) && survey.HoldsDates(column))];

    public List<int> WithHeaderIn(HashSet<string> common) => _chooser.Unchosen(common);

    /// <summary>Null while it is a question, or if there is no such column.</summary>
    public string? HeaderOf(FoundColumns found) => found.Settled is [var column, ..] ? survey[column] : null;

    /// <summary>Gives the named columns their part, and says so.</summary>
    public FoundColumns Use(MappingKey key, params IReadOnlyList<string?> names)
    {
        var columns = names.OfType<string>().Select(name => _chooser.ChooseNamed(key, name)).ToList();
        if (columns.Count > 0)
        {
            proposal.Observe(key.Name, string.Join(", ", columns.Select(column => Text.Quote(survey[column]))));
        }

        return new FoundColumns(columns, Candidates: []);
    }

    public string UseAsAttribute(string name) => survey[_chooser.ChooseNamed(MappingKey.Attribute, name)];

    /// <summary>The named column, or the only one with a common header. Where several have one, it asks.</summary>
    /// <param name="content">Finishes "Which column holds".</param>
    public FoundColumns FindOptional(MappingKey key, string? name, HashSet<string> common, string content)
    {
        if (name is not null)
        {
            return Use(key, name);
        }

        return WithHeaderIn(common) switch
        {
            [] => FoundColumns.None,
            [var column] => Use(key, survey[column]),
            var rivals => Ask(key, content, rivals),
        };
    }

    /// <summary>Also asks where no header is a common one.</summary>
    /// <param name="likely">The columns to offer then. If there are none, all are offered.</param>
    public FoundColumns FindRequired(
        MappingKey key,
        string? name,
        HashSet<string> common,
        string content,
        Func<List<int>> likely
    )
    {
        var found = FindOptional(key, name, common, content);
        if (found.All.Count > 0)
        {
            return found;
        }

        var offered = likely() is [_, ..] some ? some : [.. Unused];
        return offered.Count > 0
            ? Ask(key, content, offered)
            : throw new DtrException($"{survey.Table.File} has no column left for {content}. Add one to the export.");
    }

    public List<Choice> ChoicesOf(MappingKey key, IEnumerable<int> columns) =>
        [.. columns.Select(column => new Choice(survey[column], new Setting(key, survey[column])))];

    private FoundColumns Ask(MappingKey key, string content, List<int> candidates)
    {
        var question = new Question.OneOf(
            $"{key.Flag} COL",
            $"Which column holds {content}?",
            ChoicesOf(key, candidates)
        );
        proposal.Questions.Add(question);
        return new FoundColumns(Settled: [], candidates);
    }
}
