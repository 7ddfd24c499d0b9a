using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Proposals;

namespace Dtr.Cli.Imports;

/// <summary>Shows what <c>dtr init</c> understood, what it needs, and what to do next.</summary>
internal sealed class InitReport(Terminal terminal, string export)
{
    private const int MostRejections = 10;
    private const int MostChoices = 40;

    private int _rejections;

    /// <summary>For the trial of the mapping.</summary>
    public Findings Findings => field ??= new Findings(Terminal.Note, Terminal.Warn, Reject);

    public static void PrintNeeded(IReadOnlyList<Question> questions)
    {
        Terminal.Error(
            "DTR does not guess these. Add the flags, or run this in a terminal to be asked. Nothing was written."
        );
        foreach (var question in questions)
        {
            Terminal.Note($"  {question.Usage}");
            Terminal.Note($"      {question.Text}");
            if (question.Choices.Count > 0)
            {
                var rest = question.Choices.Count > MostChoices ? ", …" : "";
                Terminal.Note($"      {string.Join(", ", question.Choices.Take(MostChoices).Select(Describe))}{rest}");
            }
        }
    }

    public void PrintUnderstood(Proposal proposal)
    {
        var width = proposal.Understood.Max(observation => observation.Topic.Length);
        Say($"What DTR understands of {export}:");
        foreach (var observation in proposal.Understood)
        {
            Say($"  {observation.Topic.PadRight(width)}  {observation.Text}");
        }

        Say("");
        proposal.Doubts.ForEach(Terminal.Warn);
    }

    public void PrintWritten(Mapping mapping, MappingTrial trial, StarterFiles files)
    {
        if (trial.Rejected > MostRejections)
        {
            Terminal.Note($"… and {trial.Rejected - MostRejections:N0} more rejected rows, which a dry run lists.");
        }

        if (trial.Rejected * 2 > trial.Rows)
        {
            Terminal.Warn($"Most rows are rejected. Check the columns in {files.Mapping} before you import.");
        }

        Say(
            $"Tried the mapping on {Text.Count(trial.Rows, "row")}: {trial.Rejected:N0} rejected, "
                + $"{Text.Count(trial.Footers, "footer")} skipped. "
                + $"Of {Text.Count(trial.People, "subject")}, {trial.WithAccess:N0} would have access now."
        );
        Say(
            $"Wrote {files.Mapping} and {files.Settings}. Next, start a node, look at what an import would do, and import:"
        );
        Say("");
        var import = $"dtr import {ShellWords.Quote(export)} --map {ShellWords.Quote(files.Mapping)}";
        Say($"  dtr serve --config {ShellWords.Quote(files.Settings)} &");
        Say($"  {import} --dry-run");
        Say($"  {import}");
        Say("");
        Say(
            $"The node fetches no export and changes no account until you turn on \"from\" and a target in {files.Settings}."
        );
        if (mapping is { Log: null, EndsTheMissing: false })
        {
            Say($"Someone who vanishes from the export keeps access, unless you set missing = end in {files.Mapping}.");
        }

        if (terminal.IsJson)
        {
            terminal.Json(new Written(mapping.Source, files.Mapping, files.Settings, trial.Rows, trial.Rejected));
        }
    }

    private static string Describe(Choice choice) =>
        choice.Remark is null ? Text.Quote(choice.Name) : $"{Text.Quote(choice.Name)} ({choice.Remark})";

    private void Reject(string message)
    {
        _rejections++;
        if (_rejections <= MostRejections)
        {
            Terminal.Reject(message);
        }
    }

    // Each line is flushed, so that it keeps its place among the questions and warnings.
    private void Say(string line)
    {
        if (terminal.IsJson)
        {
            Terminal.Note(line);
            return;
        }

        terminal.Line(line);
        terminal.Flush();
    }

    private sealed record Written(string Source, string Map, string Config, int Rows, int Rejected);
}
