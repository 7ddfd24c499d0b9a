using Dtr.Core.Accounts;
using Dtr.Core.Explanations;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Console.Charts;
using Dtr.Web.Console.Components;
using Dtr.Web.Requests;

namespace Dtr.Web.Console.Person;

internal static class PersonLoader
{
    public static async Task<PersonModel> LoadAsync(HttpContext context, DateTimeOffset now)
    {
        var query = new Query(context.Request);
        var subject = query["id"] ?? "";
        var viewpoint = new Viewpoint(TimeOf(query, "at"), TimeOf(query, "knownAt"), now);

        var node = context.Node();
        var cancellation = context.RequestAborted;
        var question = new SubjectQuery(subject, viewpoint.At, viewpoint.KnownAt);
        var state = await node.Subjects.GetStateAsync(question, cancellation)
            ?? throw new NoSuchSubjectException(subject);
        var records = await node.Subjects.GetHistoryAsync(question, cancellation) ?? [];
        var changes = await node.Deliveries.GetAllAsync(subject, cancellation);
        var accounts = viewpoint.IsPresent ? await AccountRowsAsync(context, subject) : [];

        var history = new PersonHistory(records);
        var chart = new ChartLayout(history.Timeline, history.Shown, viewpoint.At, now).Arrange();
        var mayHold = viewpoint.IsPresent && context.Caller()?.May(Permission.Operate) == true;
        return new PersonModel(
            State: state,
            Name: NameOf(state, history.Timeline),
            Viewpoint: viewpoint,
            LastChange: history.LastChangeBy(viewpoint.Horizon),
            NextChange: history.NextChangeAfter(viewpoint.Horizon),
            Chart: chart,
            Records: history.Rows(),
            StoredRecords: records.Count,
            Changes: ChangeRows(changes, viewpoint.KnownAt),
            Accounts: accounts,
            HoldForm: mayHold ? HoldFormOf(history.Timeline.FoldTo(now), AntiForgery.IssueProof(context)) : null
        );
    }

    // A browser's field for a time has no offset, and its label says UTC.
    private static DateTimeOffset? TimeOf(Query query, string name)
    {
        if (query[name] is { } text && Instants.TryParse(text, out var local, out var offset) && offset is null)
        {
            return new DateTimeOffset(local, TimeSpan.Zero);
        }

        return query.Time(name);
    }

    // Someone who has not started yet still has a name.
    private static string? NameOf(SubjectState state, Timeline timeline) =>
        PersonName.Of(state.Attributes) ?? PersonName.Of(timeline.FoldTo(DateTimeOffset.MaxValue).State.Attributes);

    private static List<ChangeRow> ChangeRows(List<DeliveredChange> changes, DateTimeOffset? knownAt)
    {
        var known = changes.Where(delivered => knownAt is null || delivered.Change.RecordedAt <= knownAt);
        var newestFirst = known.TakeLast(PersonModel.MostRows).Reverse();
        return [.. newestFirst.Select(RowOf)];
    }

    private static ChangeRow RowOf(DeliveredChange delivered) =>
        new(delivered.Change, [.. delivered.Deliveries.Select(LineOf)]);

    private static DeliveryLine LineOf(Delivery delivery) => new(delivery.Target, delivery.Describe(), delivery.At);

    private static async Task<List<AccountRow>> AccountRowsAsync(HttpContext context, string subject)
    {
        var page = await context.Node().Accounts.GetPageAsync(new AccountsQuery(subject), context.RequestAborted);
        return [.. page.Items.Select(RowOf)];
    }

    private static AccountRow RowOf(AccountLine line) =>
        new(
            line.Target,
            line.Account,
            line.Wanted.Describe(),
            line.LastSeen?.Describe(),
            line.CheckedAt,
            line.DescribeObstacle(),
            StillEnabledSince: line.IsStillEnabled() ? line.WaitingSince ?? line.CheckedAt : null
        );

    private static HoldFormModel HoldFormOf(Engagements engagements, string proof)
    {
        var sourceHolds = engagements.Held.Where(hold => hold != OperatorFacts.Engagement).Select(Suspicions.Name);
        return new HoldFormModel(engagements.Held.Contains(OperatorFacts.Engagement), [.. sourceHolds], proof);
    }
}
