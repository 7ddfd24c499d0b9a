using Dtr.Cli.Shell;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>One subject's state: whether it has access, its attributes, and what is scheduled.</summary>
internal static class SubjectView
{
    public static void Print(Terminal terminal, SubjectState state)
    {
        if (terminal.IsJson)
        {
            terminal.Json(state);
            return;
        }

        PrintHeadline(terminal, state);
        var nameWidth = state.Attributes.Select(pair => pair.Key.Length).DefaultIfEmpty().Max();
        foreach (var (name, value) in state.Attributes)
        {
            terminal.Line(new Cell($"  {name.PadRight(nameWidth)}  ", Tone.Faint), value ?? "");
        }

        foreach (var action in state.Scheduled)
        {
            terminal.Line(
                new Cell("  scheduled: ", Tone.Future),
                $"{action.Operation.Word()} at {Instants.Readable(action.EffectiveAt)} (fact {action.FactId})"
            );
        }
    }

    public static void PrintHeadline(Terminal terminal, SubjectState state)
    {
        var access = state.Active ? new Cell(" has access", Tone.Good) : new Cell(" has no access", Tone.Bad);
        terminal.Line(new Cell(state.Subject, Tone.Strong), access, $" ({Tables.Status(state.State)})");
    }
}
