using Dtr.Actors.Hosting;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.Parameters;

namespace Dtr.Web.Api.Subjects;

/// <summary>Who there is, what their state is, and why.</summary>
internal static class SubjectRoutes
{
    private static readonly TextParameter Search = new("q", "Words in the id or the attributes, in any letter case.");
    private static readonly ChoiceParameter<Status> Status = new("status", "Only this status.");
    private static readonly FlagParameter Active = new("active", "Only those with access, or without.");
    private static readonly FlagParameter Held = new("held", "Only those with a hold, or without.");
    private static readonly AttributeParameter Attribute = new("attribute", "NAME=VALUE, exactly. All must match.");
    private static readonly TimeParameter At = new("at", "The horizon. Default: now.");
    private static readonly TimeParameter KnownAt = new("knownAt", "Use only the records received by then.");

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/v1/subjects", ListAsync)
            .WithName("listSubjects")
            .WithSummary("List subjects, ordered by id")
            .WithQuery(Paging.After, Paging.Limit, Search, Status, Active, Held, Attribute)
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/subjects/{id}", GetStateAsync)
            .WithName("getSubject")
            .WithSummary("One subject's state")
            .WithSubjectId()
            .WithQuery(At, KnownAt)
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/subjects/{id}/history", GetHistoryAsync)
            .WithName("getHistory")
            .WithSummary("Every stored record, and why it counts or does not")
            .WithSubjectId()
            .WithQuery(At, KnownAt)
            .RequirePermission(Permission.Read);
    }

    private static Task<Page<SubjectState>> ListAsync(HttpRequest request, NodeFeatures node, CancellationToken aborted)
    {
        var query = new PeopleQuery
        {
            After = Paging.After.Read(request) ?? "",
            Limit = Paging.Limit.Read(request),
            Words = Search.Read(request) ?? "",
            Attributes = Attribute.Read(request),
            Status = Status.Read(request),
            Active = Active.Read(request),
            Held = Held.Read(request),
        };
        return node.People.FindAsync(query, aborted);
    }

    private static async Task<SubjectState> GetStateAsync(
        SubjectId id,
        HttpRequest request,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        var state = await node.Subjects.GetStateAsync(QueryOf(id, request), aborted);
        return state ?? throw new NoSuchSubjectException(id.Value);
    }

    private static async Task<ListResponse<ExplainedRecord>> GetHistoryAsync(
        SubjectId id,
        HttpRequest request,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        var history = await node.Subjects.GetHistoryAsync(QueryOf(id, request), aborted);
        return new ListResponse<ExplainedRecord>(history ?? throw new NoSuchSubjectException(id.Value));
    }

    private static SubjectQuery QueryOf(SubjectId id, HttpRequest request) =>
        new(id.Value, At.Read(request), KnownAt.Read(request));
}
