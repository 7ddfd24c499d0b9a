using Dtr.Core.Accounts;
using Dtr.Core.Explanations;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Requests;
using static Dtr.Web.Console.Html;
using static Dtr.Web.Console.Layout;

namespace Dtr.Web.Console;

/// <summary>Why one person has access or not, at any time and as it was known at any time.</summary>
internal sealed class PersonPage(
    HttpContext context,
    SubjectState state,
    IReadOnlyList<ExplainedRecord> history,
    DateTimeOffset? at,
    DateTimeOffset? knownAt,
    DateTimeOffset now
)
{
    private const int MostRows = 300;

    private readonly Timeline _timeline = Timeline.Of(history.Select(item => item.Record));

    private DateTimeOffset Horizon => at ?? now;

    private bool IsPresent => at is null && knownAt is null;

    public static async Task<IResult> RenderAsync(HttpContext context, DateTimeOffset now)
    {
        var (query, client) = (new Query(context.Request), context.Node());
        var (subject, at, knownAt) = (query["id"] ?? "", TimeOf("at"), TimeOf("knownAt"));
        var state = await client.Subjects.GetStateAsync(new(subject, at, knownAt), context.RequestAborted)
            ?? throw new NoSuchSubjectException(subject);
        var history = await client.Subjects.GetHistoryAsync(new(subject, at, knownAt), context.RequestAborted) ?? [];
        var changes = (await client.Deliveries.GetAllAsync(subject, context.RequestAborted)).FindAll(delivered =>
            !(delivered.Change.RecordedAt > knownAt)
        );
        return new PersonPage(context, state, history, at, knownAt, now).Render(changes);

        // A browser's field for a time has no offset, and its label says UTC.
        DateTimeOffset? TimeOf(string name) =>
            query[name] is { } text && Instants.TryParse(text, out var local, out var offset) && offset is null
                ? new(local, TimeSpan.Zero)
                : query.Time(name);
    }

    private static Html Field(string label, string name, DateTimeOffset? time) =>
        $"""<label>{label} (UTC) <input type="datetime-local" step="1" name="{name}" value="{(time is { } known ? Of($"{known.UtcDateTime:s}") : None)}"></label>""";

    private static Html Verdict(ExplainedRecord item) =>
        item.Verdict switch
        {
            Core.Verdict.Won => Badge("good", "✓", "In effect"),
            Core.Verdict.Scheduled => Badge("future", "→", "Scheduled"),
            Core.Verdict.NoEffect => Badge("caution", "○", "No effect"),
            Core.Verdict.Cancelled => Badge("plain", "✕", "Cancelled"),
            _ => Badge("plain", "↷", "Superseded"),
        };

    private static Html RecordRow((int Index, ExplainedRecord Item) row)
    {
        var (item, record) = (row.Item, row.Item.Record);
        var warnings = item.Conflict
            ? item.Warnings.Prepend("another record has this event id and different content")
            : item.Warnings;
        return $"""
            <tr id="record-{row.Index}"{If(item.SupersededBy is not null, $" class=\"ghost\"")}><td>{Time(
                record.EffectiveAt
            )}</td>
            <td><b>{Name(record.Operation)}</b> <span class="faint">{record.EventId}</span>
              {If(
                record.Attributes.Count > 0,
                $"<div class=\"faint\">{string.Join(", ", record.Attributes.Select(pair => pair.Value is null ? $"{pair.Key} removed" : $"{pair.Key}: {pair.Value}"))}</div>"
            )}</td>
            <td>{Verdict(item)} {(item.SupersededBy is null ? item.Reason : item.Reason.Split(' ', 2)[1])}{Each(
                warnings,
                warning => $"<div>{Badge("caution", "!", "Check")} {warning}</div>"
            )}</td>
            <td>{Time(item.ReceivedAt)}<div class="faint">from {item.SubmittedBy}</div></td></tr>
            """;
    }

    private static Html ChangeRow(DeliveredChange row) =>
        $"""
            <tr><td>{Time(row.Change.RecordedAt)}</td><td>{Kind(
                row.Change
            )} <span class="faint">version {row.Change.Version}, {(
                row.Change.DueAt is null ? "on a record's arrival" : "by its timer"
            )}</span></td>
            <td>{Each(row.Deliveries, delivery =>
                $"<div><b>{delivery.Target}</b> {delivery.Describe()}{(delivery.At is { } time ? Of($", {Time(time)}") : None)}</div>"
            )}{If(row.Deliveries.Count == 0, $"<span class=\"faint\">No target</span>")}</td></tr>
            """;

    private IResult Render(List<DeliveredChange> changes)
    {
        // Someone who has not started yet still has a name.
        var name = NameOf(state.Attributes) ?? NameOf(_timeline.FoldTo(DateTimeOffset.MaxValue).State.Attributes);
        var shown = history.Index().TakeLast(MostRows).ToList();
        var rows = shown
            .GroupBy(row => row.Item.Record.FactId)
            .Select(fact =>
                fact.OrderBy(row => row.Item.SupersededBy is not null)
                    .ThenByDescending(row => row.Item.Record.ModifiedAt)
                    .ToList()
            )
            .OrderByDescending(fact => fact[0].Item.Record, RecordOrder.Application)
            .SelectMany(fact => fact);
        return Page(
            context,
            name ?? state.Subject,
            $"""
            <div id="summary" data-live>
              <h1>{name ?? state.Subject} {If(
                name is not null,
                $"<span class=\"faint\">{state.Subject}</span>"
            )} {Layout.Access(state.State)}</h1>
              <p class="why">{Why()}</p>
              <dl>{Each(state.Attributes.Where(pair => pair.Value != name), pair =>
                $"<div><dt>{pair.Key}</dt><dd>{pair.Value}</dd></div>"
            )}</dl>
            </div>
            <section class="card">
              <div class="heading"><h2>Timeline</h2>
                <form class="controls" action="/person"><input type="hidden" name="id" value="{state.Subject}">{Field(
                "As of",
                "at",
                at
            )}{Field("As known at", "knownAt", knownAt)}<button class="quiet">Show</button>
                {If(!IsPresent, $"<a href=\"{Link("/person", ("id", state.Subject))}\">Back to now</a>")}</form></div>
              <div id="timeline" data-live>{new TimelineChart(
                _timeline,
                shown,
                Horizon,
                at is null ? null : now
            ).Render()}</div>
            </section>
            <section id="records" data-live class="card"><h2>Records</h2>
              {Table(
                [.. rows],
                ["Takes effect", "Record", "Why it counts or does not", "Received"],
                RecordRow,
                $"No record had arrived by then. Choose a later time."
            )}
              {If(
                history.Count > MostRows,
                $"<p class=\"faint\">These are the last {MostRows} of {history.Count:N0} to arrive. <code>dtr history</code> lists them all.</p>"
            )}</section>
            <section id="deliveries" data-live class="card"><h2>Changes and deliveries</h2>
              {Table(
                [.. changes.TakeLast(MostRows).Reverse()],
                ["Announced", "Change", "Targets"],
                ChangeRow,
                $"Nothing has been announced yet. The first change comes when a fact takes effect."
            )}</section>
            {(IsPresent && context.Caller()?.May(Permission.Operate) == true ? HoldForm() : None)}
            """
        );
    }

    private Html Why()
    {
        var periods = _timeline.PeriodsOfAccess();
        var edges = periods.SelectMany(period => new[] { period.From, period.Until }).OfType<DateTimeOffset>().ToList();
        var (past, next) = (edges.FindAll(edge => edge <= Horizon), edges.FindAll(edge => edge > Horizon));
        var view = If(
            !IsPresent,
            $"<b>As of {Time(Horizon)}{(knownAt is { } known ? Of($", as known at {Time(known)}") : None)}.</b> "
        );
        var since = past is [.., var last]
            ? Of($"{(state.Active ? "Has had access" : "Has had no access")} since {Time(last)}, {Cause(last)}.")
            : Of($"Has not had access so far.");
        return $"{view}{since} {(next is [var first, ..] ? Of($"{(state.Active ? "It ends" : "It begins")} {Time(first)}, {Cause(first)}.") : None)}";
    }

    private Html Cause(DateTimeOffset edge)
    {
        var (index, item) = history
            .Index()
            .Where(row =>
                row.Item
                    is { SupersededBy: null, Record.State: RecordState.Active, Record.Operation: not Operation.Update }
                && row.Item.Record.EffectiveAt == edge
            )
            .MaxBy(row => row.Item.Record, RecordOrder.Application);
        var what = item.Record.Operation switch
        {
            Operation.Terminate => "an exit",
            Operation.Suspend => "a suspension",
            Operation.Resume => "a return",
            var other => $"a {Name(other).ToLowerInvariant()}",
        };
        return $"""through <a href="#record-{index}">{what}</a> from {item.SubmittedBy}{If(item.Record.Attributes["reason"] is not null, $" ({item.Record.Attributes["reason"]})")}""";
    }

    private Html HoldForm()
    {
        var holds = _timeline.FoldTo(now).Held;
        var (action, title, explanation) = holds.Contains(OperatorFacts.Engagement)
            ? ("release", "Release the hold", "Access then follows the records again.")
            : ("hold", "Place a hold", "A hold stops access now, and no record from a source can lift it.");
        return $"""
            <form id="hold" method="post" action="{Link($"/person/{action}", ("id", state.Subject))}" class="card">
              <h2>{title}</h2>{Proof(context)}
              <p class="faint">{explanation} {Each(holds.Where(hold => hold != OperatorFacts.Engagement), hold =>
                $"A source holds {Suspicions.Name(hold)}, and only its own record lifts that. "
            )}</p>
              <div class="controls"><label class="wide">Reason <input name="reason" required maxlength="4096" autocomplete="off"></label><button>{title}</button></div>
            </form>
            """;
    }
}
