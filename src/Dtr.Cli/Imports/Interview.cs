using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Intake.Mappings;
using Dtr.Intake.Proposals;

namespace Dtr.Cli.Imports;

/// <summary>Asks a person a proposal's questions, one at a time. No question has a default.</summary>
/// <param name="flags">Each answer is added to them.</param>
internal sealed class Interview(TextReader input, TextWriter output, MappingOverrides flags)
{
    private const string None = "none";

    /// <param name="propose">Makes the proposal again from the flags, since an answer may settle or raise others.</param>
    /// <returns>It still has questions if the input ended.</returns>
    public Proposal Complete(Proposal proposal, Func<Proposal> propose)
    {
        while (proposal.Questions is [var question, ..])
        {
            Show(question);
            if (ReadAnswer(question) is not { } answer)
            {
                break;
            }

            foreach (var setting in answer)
            {
                setting.AddTo(flags);
            }

            proposal = ProposeAfter(question, propose) ?? proposal;
            RequireProgress(question, proposal);
        }

        output.WriteLine();
        return proposal;
    }

    // Where a choice is itself a number, as a status code may be, a second set of numbers would be a trap.
    private static bool AreNumbered(IReadOnlyList<Choice> choices) =>
        !choices.Any(choice => choice.Name.All(char.IsAsciiDigit));

    private static Choice? Find(IReadOnlyList<Choice> choices, string word)
    {
        if (AreNumbered(choices) && int.TryParse(word, CultureInfo.InvariantCulture, out var number))
        {
            return choices.ElementAtOrDefault(number - 1);
        }

        return choices.FirstOrDefault(choice => choice.Name == word)
            ?? choices.FirstOrDefault(choice => choice.Name.Equals(word, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>Null if the line is no answer to the question.</summary>
    private static List<Setting>? Understand(Question question, string line) =>
        question switch
        {
            _ when line is "" => null,
            Question.Open open => [new Setting(open.Key, line)],
            Question.OneOf one when Find(one.Choices, line) is { } choice => [choice.IfChosen],
            Question.SomeOf some when FindSeveral(some, line) is { } chosen => [.. some.SettingsOf(chosen)],
            _ => null,
        };

    private static List<Choice>? FindSeveral(Question.SomeOf question, string line)
    {
        if (Find(question.Choices, line) is { } only)
        {
            return [only];
        }

        if (line.Equals(None, StringComparison.OrdinalIgnoreCase))
        {
            return question.IfNone.Count > 0 ? [] : null;
        }

        var words = line.Split(',', StringSplitOptions.TrimEntries);
        var chosen = words.Select(word => Find(question.Choices, word)).OfType<Choice>().ToList();
        return chosen.Count == words.Length ? chosen : null;
    }

    private static string HintFor(Question question) =>
        question switch
        {
            Question.SomeOf { IfNone.Count: > 0 } => $"Give one or more of these with commas between them, or {None}.",
            Question.SomeOf => "Give one or more of these with commas between them.",
            Question.OneOf => "Give one of these.",
            _ => "DTR does not guess this. Ctrl-C stops, and writes nothing.",
        };

    // A choice that cannot be given as a flag, such as a code with = in it, would be asked for without end.
    private static void RequireProgress(Question asked, Proposal proposal)
    {
        if (asked is not Question.Open && proposal.Questions is [var next, ..] && next.Text == asked.Text)
        {
            throw new DtrException("That answer cannot be used. Put it in a file, and give that with --map FILE.");
        }
    }

    /// <summary>Null if what was typed is wrong, such as a zone that does not exist. The next answer replaces it.</summary>
    private Proposal? ProposeAfter(Question question, Func<Proposal> propose)
    {
        try
        {
            return propose();
        }
        catch (DtrException wrong) when (question is Question.Open)
        {
            Say(wrong.Message);
            return null;
        }
    }

    private void Show(Question question)
    {
        output.WriteLine();
        Say(question.Text);
        var choices = question.Choices;
        var areNumbered = AreNumbered(choices);
        foreach (var (index, choice) in choices.Index())
        {
            var number = areNumbered ? $"{index + 1}) " : "";
            var remark = choice.Remark is null ? "" : $" ({choice.Remark})";
            Say($"  {number}{choice.Name}{remark}");
        }

        if (question is Question.SomeOf)
        {
            Say(HintFor(question));
        }
    }

    /// <summary>Null at the end of the input.</summary>
    private List<Setting>? ReadAnswer(Question question)
    {
        while (true)
        {
            output.Write("> ");
            if (input.ReadLine() is not { } line)
            {
                return null;
            }

            if (Understand(question, line.Trim()) is { } answer)
            {
                return answer;
            }

            Say(HintFor(question));
        }
    }

    private void Say(string line) => output.WriteLine(Text.Printable(line));
}
