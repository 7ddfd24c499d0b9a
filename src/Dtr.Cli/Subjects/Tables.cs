using Dtr.Cli.Shell;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>The model as people read it.</summary>
internal static class Tables
{
    public static Listing<SubjectState> States(Terminal terminal) =>
        new(terminal, "No subjects.", ["SUBJECT", "ACCESS", "STATUS", "NEXT", "ATTRIBUTES"], state =>
            [
                state.Subject,
                Access(state.State),
                Status(state.State),
                Next(state.Scheduled),
                Attributes(state.Attributes),
            ]
        );

    public static Listing<ScheduledAction> Actions(Terminal terminal) =>
        new(terminal, "Nothing is scheduled.", ["DUE", "SUBJECT", "OPERATION", "FACT", "ENGAGEMENT"], action =>
            [
                Instants.Readable(action.EffectiveAt),
                action.Subject,
                action.Operation.Word(),
                action.FactId,
                action.Engagement,
            ]
        );

    public static Listing<Change> Changes(Terminal terminal) =>
        new(
            terminal,
            "No changes.",
            ["CURSOR", "RECORDED", "SUBJECT", "VERSION", "CHANGE", "CAUSE", "STATUS", "ATTRIBUTES"],
            change =>
                [
                    change.Cursor,
                    Instants.Readable(change.RecordedAt),
                    change.Subject,
                    $"{change.Version}",
                    new(
                        change.Type.Word(),
                        change.Type switch
                        {
                            ChangeType.Activated => Tone.Good,
                            ChangeType.Deactivated => Tone.Bad,
                            _ => Tone.Plain,
                        }
                    ),
                    change.Cause.Word(),
                    Status(change.State),
                    Attributes(change.State.Attributes),
                ]
        );

    public static void Subject(Terminal terminal, SubjectState state)
    {
        if (terminal.IsJson)
        {
            terminal.Json(state);
            return;
        }

        Headline(terminal, state);
        var width = state.Attributes.Select(pair => pair.Key.Length).DefaultIfEmpty().Max();
        foreach (var (name, value) in state.Attributes)
        {
            terminal.Line(new Cell($"  {name.PadRight(width)}  ", Tone.Faint), value ?? "");
        }

        foreach (var action in state.Scheduled)
        {
            terminal.Line(
                new Cell("  scheduled: ", Tone.Future),
                $"{action.Operation.Word()} at {Instants.Readable(action.EffectiveAt)} (fact {action.FactId})"
            );
        }
    }

    public static void Headline(Terminal terminal, SubjectState state) =>
        terminal.Line(
            new Cell(state.Subject, Tone.Strong),
            state.Active ? new Cell(" has access", Tone.Good) : new(" has no access", Tone.Bad),
            $" ({Status(state.State)})"
        );

    public static string Attributes(AttributeSet attributes) =>
        string.Join(
            ", ",
            attributes.Select(pair => pair.Value is null ? $"{pair.Key} removed" : $"{pair.Key}={pair.Value}")
        );

    private static Cell Access(State state) => state.Active ? new("yes", Tone.Good) : new("no", Tone.Bad);

    private static string Status(State state) => state.Held ? $"{state.Status.Word()}, held" : state.Status.Word();

    private static Cell Next(IReadOnlyList<ScheduledAction> scheduled) =>
        scheduled is [var next, ..]
            ? new Cell(
                $"{next.Operation.Word()} {Instants.Readable(next.EffectiveAt)}{(scheduled.Count > 1 ? $" +{scheduled.Count - 1}" : "")}",
                Tone.Future
            )
            : "-";
}
