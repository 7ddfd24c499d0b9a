using Dtr.Actors.Hosting;
using Dtr.Core.Accounts;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;

namespace Dtr.Web.Api.Accounts;

/// <summary>The targets, and what they have been told.</summary>
internal static class AccountRoutes
{
    private static readonly TextParameter Subject = new("subject", "Only this subject's accounts.");
    private static readonly TextParameter Target = new("target", "Only this target's accounts.");
    private static readonly FlagParameter Problems = new(
        "problems",
        "If true, only those that wait, have drifted or need a person."
    );

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes
            .MapGet("/v1/accounts", ListAccountsAsync)
            .WithName("listAccounts")
            .WithSummary("What each account should be, and what it was when last seen. The limit counts subjects")
            .WithQuery(Subject, Target, Problems, Paging.After, Paging.Limit)
            .MayFailWith(DocumentedFailure.NoSubject)
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/subjects/{id}/deliveries", GetDeliveriesAsync)
            .WithName("getDeliveries")
            .WithSummary("Each change, and what became of it at each target")
            .WithSubjectId()
            .WithQuery()
            .RequirePermission(Permission.Read);

        routes
            .MapGet("/v1/targets", ListTargetsAsync)
            .WithName("listTargets")
            .WithSummary("Each target's backlog and failures")
            .RequirePermission(Permission.Read);
    }

    private static async Task<Page<AccountLine>> ListAccountsAsync(
        HttpRequest request,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        var query = new AccountsQuery(
            Subject.Read(request),
            Target.Read(request),
            OnlyProblems: Problems.Read(request) ?? false,
            Paging.After.Read(request) ?? "",
            Paging.Limit.Read(request)
        );
        if (
            query.Subject is { } subject
            && await node.Subjects.GetStateAsync(new SubjectQuery(subject), aborted) is null
        )
        {
            throw new NoSuchSubjectException(subject);
        }

        return await node.Accounts.GetPageAsync(query, aborted);
    }

    private static async Task<ListResponse<DeliveredChange>> GetDeliveriesAsync(
        SubjectId id,
        NodeFeatures node,
        CancellationToken aborted
    )
    {
        // An empty list would not tell an unknown subject from one that has not changed yet.
        var state = await node.Subjects.GetStateAsync(new SubjectQuery(id.Value), aborted)
            ?? throw new NoSuchSubjectException(id.Value);
        return new ListResponse<DeliveredChange>(await node.Deliveries.GetAllAsync(state.Subject, aborted));
    }

    private static async Task<ListResponse<TargetStatus>> ListTargetsAsync(
        NodeFeatures node,
        CancellationToken aborted
    ) => new(await node.Targets.ListAsync(aborted));
}
