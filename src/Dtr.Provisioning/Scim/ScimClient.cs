using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Scim;

/// <summary>The requests of RFC 7644 that DTR makes of <c>/Users</c>.</summary>
internal sealed class ScimClient(Uri baseUrl, BearerToken token, TargetHttp http)
{
    private const string MediaType = "application/scim+json";
    private const int PageSize = 200;

    private readonly string _users = $"{baseUrl.GetLeftPart(UriPartial.Path).TrimEnd('/')}/Users";

    public static TargetException NotScim() =>
        new("the answer is not SCIM; check the target's url") { NeedsPerson = true, IsInDoubt = true };

    /// <summary>Null if there is no such user.</summary>
    public async Task<JsonObject?> GetAsync(string id, CancellationToken cancellation) =>
        await SendAsync(HttpMethod.Get, PathOf(id), null, HttpStatusCode.NotFound, cancellation) is { } answer
            ? answer.Json ?? throw NotScim()
            : null;

    /// <summary>The caller checks each user, since servers differ in what they take to be equal.</summary>
    public async Task<List<JsonObject>> FindAsync(ScimPath path, string value, CancellationToken cancellation)
    {
        var (users, total) = await QueryAsync(
            $"filter={Uri.EscapeDataString($"{path.Filterable} eq {ContractJson.Of(value)}")}",
            cancellation
        );
        return total > users.Count
            ? throw new TargetException(
                $"a search by {path.Filterable} found {total} users, so the server seems to ignore filters"
            )
            {
                NeedsPerson = true,
            }
            : users;
    }

    public async Task ForEachAsync(Action<JsonObject> visit, CancellationToken cancellation)
    {
        var seen = new HashSet<string?>();
        for (var start = 1; ; )
        {
            var (users, total) = await QueryAsync($"startIndex={start}&count={PageSize}", cancellation);
            var unseen = users.FindAll(user => seen.Add(ScimPath.TextOf(user["id"])));
            unseen.ForEach(visit);
            start += users.Count;
            if (seen.Count >= total && start > total)
            {
                return;
            }

            if (unseen.Count == 0 || start > total)
            {
                throw new TargetException(
                    $"it has {total} users but listed {seen.Count}, as happens when they change during a listing"
                );
            }
        }
    }

    /// <summary>Null if the server says that such a user exists.</summary>
    public async Task<JsonObject?> CreateAsync(JsonObject user, CancellationToken cancellation) =>
        await SendAsync(HttpMethod.Post, "", user, HttpStatusCode.Conflict, cancellation) is { } answer
            ? answer.Json ?? throw NotScim()
            : null;

    public Task PutAsync(string id, JsonObject user, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Put, PathOf(id), user, null, cancellation);

    public Task PatchAsync(string id, JsonArray operations, CancellationToken cancellation) =>
        SendAsync(
            HttpMethod.Patch,
            PathOf(id),
            new()
            {
                ["schemas"] = new JsonArray("urn:ietf:params:scim:api:messages:2.0:PatchOp"),
                ["Operations"] = operations,
            },
            null,
            cancellation
        );

    private static string PathOf(string id) => $"/{Uri.EscapeDataString(id)}";

    private async Task<(List<JsonObject> Users, int Total)> QueryAsync(string query, CancellationToken cancellation)
    {
        // A search that finds nobody is a 200. Taking a wrong address for "no account" would leave leavers active.
        var list = (
            await SendAsync(HttpMethod.Get, $"?{query}", null, HttpStatusCode.NotFound, cancellation)
            ?? throw new TargetException("it has no /Users; check its url")
            {
                Pause = TargetHttp.PauseWhenRefused,
                NeedsPerson = true,
            }
        ).Json;
        return int.TryParse(ScimPath.TextOf(list?["totalResults"]), out var total)
            ? ([.. (list?["Resources"] as JsonArray ?? []).OfType<JsonObject>()], total)
            : throw NotScim();
    }

    /// <summary>Null if the status is <paramref name="expected"/>.</summary>
    private async Task<Answer?> SendAsync(
        HttpMethod method,
        string path,
        JsonObject? body,
        HttpStatusCode? expected,
        CancellationToken cancellation
    )
    {
        for (string? refused = null; ; )
        {
            var bearer = await token.GetAsync(refused, cancellation);
            var request = () => Request(method, path, body, bearer);
            var hasComeFar = method != HttpMethod.Get || path.StartsWith("?startIndex", StringComparison.Ordinal);
            var answer = await (
                hasComeFar ? http.SendPatientlyAsync(request, cancellation) : http.SendAsync(request, cancellation)
            );
            if (answer.Status != HttpStatusCode.Unauthorized)
            {
                return answer.IsSuccess ? answer
                    : answer.Status == expected ? null
                    : throw answer.Failure(
                        $"a {method}",
                        ScimPath.TextOf(answer.Json?["detail"])?.Replace(bearer, "…", StringComparison.Ordinal)
                    );
            }

            refused =
                refused is null && token.CanRenew
                    ? bearer
                    : throw new TargetException("it answered 401, so it refuses the token")
                    {
                        Pause = TargetHttp.PauseWhenRefused,
                        NeedsPerson = true,
                    };
        }
    }

    private HttpRequestMessage Request(HttpMethod method, string path, JsonObject? body, string bearer) =>
        new(method, _users + path)
        {
            Headers = { Authorization = new("Bearer", bearer), Accept = { new(MediaType), new("application/json") } },
            Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, MediaType),
        };
}
