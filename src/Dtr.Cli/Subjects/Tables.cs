using Dtr.Cli.Shell;
using Dtr.Core.Formats;

namespace Dtr.Cli.Subjects;

/// <summary>The tables of states, scheduled actions and changes.</summary>
internal static class Tables
{
    private static readonly string[] StateHeaders = ["SUBJECT", "ACCESS", "STATUS", "NEXT", "ATTRIBUTES"];
    private static readonly string[] ActionHeaders = ["DUE", "SUBJECT", "OPERATION", "FACT", "ENGAGEMENT"];
    private static readonly string[] ChangeHeaders =
    [
        "CURSOR",
        "RECORDED",
        "SUBJECT",
        "VERSION",
        "CHANGE",
        "CAUSE",
        "STATUS",
        "ATTRIBUTES",
    ];

    public static Listing<SubjectState> States(Terminal terminal) =>
        new(terminal, "No subjects.", StateHeaders, StateRow);

    public static Listing<ScheduledAction> Actions(Terminal terminal) =>
        new(terminal, "Nothing is scheduled.", ActionHeaders, ActionRow);

    public static Listing<Change> Changes(Terminal terminal) => new(terminal, "No changes.", ChangeHeaders, ChangeRow);

    public static string Attributes(AttributeSet attributes)
    {
        var pairs = attributes.Select(pair => pair.Value is null ? $"{pair.Key} removed" : $"{pair.Key}={pair.Value}");
        return string.Join(", ", pairs);
    }

    public static string Status(State state) => state.Held ? $"{state.Status.Word()}, held" : state.Status.Word();

    private static Cell[] StateRow(SubjectState state) =>
        [state.Subject, Access(state.State), Status(state.State), Next(state.Scheduled), Attributes(state.Attributes)];

    private static Cell[] ActionRow(ScheduledAction action) =>
        [
            Instants.Readable(action.EffectiveAt),
            action.Subject,
            action.Operation.Word(),
            action.FactId,
            action.Engagement,
        ];

    private static Cell[] ChangeRow(Change change) =>
        [
            change.Cursor,
            Instants.Readable(change.RecordedAt),
            change.Subject,
            $"{change.Version}",
            new Cell(change.Type.Word(), ToneOf(change.Type)),
            change.Cause.Word(),
            Status(change.State),
            Attributes(change.State.Attributes),
        ];

    private static Tone ToneOf(ChangeType type) =>
        type switch
        {
            ChangeType.Activated => Tone.Good,
            ChangeType.Deactivated => Tone.Bad,
            _ => Tone.Plain,
        };

    private static Cell Access(State state) => state.Active ? new Cell("yes", Tone.Good) : new Cell("no", Tone.Bad);

    private static Cell Next(IReadOnlyList<ScheduledAction> scheduled)
    {
        if (scheduled is not [var next, ..])
        {
            return "-";
        }

        var more = scheduled.Count > 1 ? $" +{scheduled.Count - 1}" : "";
        return new Cell($"{next.Operation.Word()} {Instants.Readable(next.EffectiveAt)}{more}", Tone.Future);
    }
}
