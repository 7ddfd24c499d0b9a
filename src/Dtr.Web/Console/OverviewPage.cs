using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Core.Operations;
using Dtr.Core.Subjects;
using Dtr.Web.Requests;
using static Dtr.Web.Console.Html;
using static Dtr.Web.Console.Layout;

namespace Dtr.Web.Console;

internal static class OverviewPage
{
    // A nightly job that has missed a night.
    private static readonly TimeSpan StaleImport = TimeSpan.FromHours(36);

    public static async Task<IResult> RenderAsync(HttpContext context, DateTimeOffset now)
    {
        var (client, cancellation) = (context.Node(), context.RequestAborted);
        var (status, census, targets) = (
            await client.Status.GetAsync(cancellation),
            await client.People.GetSummaryAsync(cancellation),
            await client.Targets.ListAsync(cancellation)
        );
        var next = await client.Feed.GetUpcomingWithEffectsAsync(new(Limit: 8), cancellation);
        return Page(
            context,
            "Overview",
            $"""
            <h1>Overview</h1>
            <div id="counts" data-live class="tiles">
              {Tile("access", "Have access", census.Counts.Active)}{Tile("held", "On hold", census.Counts.Held)}{Tile(
                "suspended",
                "Suspended",
                census.Counts.Suspended
            )}
              {Tile("none", "Not started", census.Counts.NotStarted)}{Tile("terminated", "Terminated", census.Counts.Terminated)}
            </div>
            <section id="attention" data-live class="card"><h2>Needs attention</h2>{Attention(
                [.. Troubles(status, targets, now)],
                status.Subjects
            )}</section>
            <div class="columns">
              <section id="next" data-live class="card"><h2>Fires next</h2>{Next(next.Items)}</section>
              <section id="changes" data-live class="card"><h2>Live changes</h2>{Changes([
                .. census.LatestChanges,
            ])}</section>
              <section id="targets" data-live class="card"><h2>Targets</h2>{Targets(targets)}</section>
              <section id="cluster" data-live class="card"><h2>Cluster</h2>{Members(status)}</section>
            </div>
            """
        );
    }

    private static Html Tile(string filter, string name, long count) =>
        $"""<a class="card" href="{Link("/people", ("show", filter))}"><b>{count:N0}</b> {name}</a>""";

    private static Html Attention(List<Html> troubles, long subjects) =>
        troubles.Count > 0
            ? Of(
                $"""<ul class="plain">{Each(troubles, trouble => $"<li>{Badge("caution", "!", "Check")} {trouble}</li>")}</ul>"""
            )
        : subjects == 0 ? Of($"""<p class="empty">{PeoplePage.HowToBegin}</p>""")
        : Of(
            $"""<p>{Badge("good", "✓", "Nothing")} No timer is late, no delivery is failing, and no source has missed an import.</p>"""
        );

    private static IEnumerable<Html> Troubles(
        NodeStatus status,
        IReadOnlyList<TargetStatus> targets,
        DateTimeOffset now
    ) =>
        [
            .. status.NotReady is null ? [] : new[] { Of($"This node is not ready: {status.NotReady}.") },
            .. status.Overdue == 0
                ? []
                : new[] { Of($"{Text.Count(status.Overdue, "subject")} with an action that is overdue.") },
            .. status
                .Members.Where(member => !member.Reachable)
                .Select(member => Of($"The node {member.Address} is unreachable.")),
            .. status
                .Sources.Where(source => !source.Finished)
                .Select(source =>
                    Of(
                        $"The import of {source.Source} as of {Time(source.AsOf)} has not finished. If it is not running, run it again."
                    )
                ),
            .. status
                .Sources.Where(source => now - source.ImportedAt > StaleImport)
                .Select(source =>
                    Of(
                        $"{source.Source} was last imported {Time(source.ImportedAt ?? now)}. Leavers since then still have access."
                    )
                ),
            .. status
                .Sources.Where(source => source.Rejected > 0)
                .Select(source =>
                    Of($"The last import of {source.Source} rejected {Text.Count(source.Rejected, "row")}.")
                ),
            .. targets
                .Where(target => target.Paused is not null)
                .Select(target => Of($"{target.Name} is paused: {target.Paused}.")),
            .. targets
                .Where(target => target.CatchUp is not null)
                .Select(target => Of($"{target.Name} has not caught up. {target.CatchUp}")),
            .. targets.SelectMany(
                target => target.Failures.Take(5),
                (target, failure) =>
                    Of($"{Person(failure.Subject, AttributeSet.Empty)} at {target.Name}: {failure.Cause}.")
            ),
            .. targets
                .Where(target => target.Failing > 5)
                .Select(target =>
                    Of(
                        $"{target.Failing - 5:N0} more are failing at {target.Name}. <code>dtr targets</code> lists them."
                    )
                ),
        ];

    private static Html Next(IReadOnlyList<UpcomingAction> next) =>
        Table(
            next,
            ["When", "Who", "What"],
            upcoming =>
                $"<tr><td>{Time(upcoming.Action.EffectiveAt)}</td><td>{Person(upcoming.Action.Subject, upcoming.State.Attributes)}</td><td>{Effect(upcoming)}</td></tr>",
            $"Nothing is scheduled. A record that is dated in the future will be listed here."
        );

    private static Html Changes(List<Change> changes) =>
        Table(
            changes,
            ["When", "Who", "Change"],
            change =>
                $"<tr><td>{Time(change.RecordedAt)}</td><td>{Person(change.Subject, change.State.Attributes)}</td><td>{Kind(change)}</td></tr>",
            $"No changes yet. Send a record, and its change appears here as it happens."
        );

    private static Html Targets(IReadOnlyList<TargetStatus> targets) =>
        Table(
            targets,
            ["Target", "State", "Backlog", "Waiting since"],
            target =>
                $"""
                    <tr><td>{target.Name} <span class="faint">{target.Type}</span></td>
                    <td>{(
                        target.Paused is not null ? Badge("bad", "‖", "Paused")
                        : target.Failing > 0 ? Badge("caution", "!", $"{target.Failing:N0} failing")
                        : Badge("good", "✓", "Running")
                    )}</td>
                    <td>{Text.Count(target.Backlog, "change")}</td><td>{(
                        target.OldestWaiting is { } oldest ? Time(oldest) : None
                    )}</td></tr>
                    """,
            $"No targets, so changes reach no other system. Add one under <code>dtr.targets</code>."
        );

    private static Html Members(NodeStatus status) =>
        $"""
            {Table(
                status.Members,
                ["Node", "State"],
                member =>
                    $"<tr><td>{member.Address}{If(member.Address == status.Node, $" <span class=\"faint\">this node</span>")}</td><td>{(member.Reachable ? Badge("good", "✓", member.Status) : Badge("bad", "✕", "unreachable"))}</td></tr>",
                $"This node has not joined yet."
            )}
            <p class="faint">{status.Database}</p>
            """;
}
