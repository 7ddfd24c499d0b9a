using System.Net;
using System.Net.Http.Headers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;

namespace Dtr.Provisioning.Scim;

/// <summary>
/// The requests of RFC 7644 that DTR makes of <c>/Users</c>. A write and a listing's page wait out a rate limit, since
/// other requests have led up to them.
/// </summary>
internal sealed class ScimClient(Uri baseUrl, ITokenSource tokens, TargetHttp http)
{
    private const string MediaType = "application/scim+json";
    private const string PatchSchema = "urn:ietf:params:scim:api:messages:2.0:PatchOp";
    private const int PageUsers = 200;

    private readonly string _usersUrl = $"{baseUrl.GetLeftPart(UriPartial.Path).TrimEnd('/')}/Users";

    public static TargetException NotScim() =>
        new("the answer is not SCIM; check the target's url") { NeedsPerson = true, IsInDoubt = true };

    /// <summary>Null if there is no such user.</summary>
    public async Task<ScimUser?> GetAsync(string id, CancellationToken cancellation)
    {
        var request = new Request(HttpMethod.Get, UrlOf(id), OnRateLimit.Fail) { Tolerates = HttpStatusCode.NotFound };
        var response = await SendAsync(request, cancellation);
        return response.IsSuccess ? UserIn(response) : null;
    }

    /// <summary>The caller checks each user, since servers differ in what they take to be equal.</summary>
    public async Task<List<ScimUser>> FindAsync(ScimPath path, string value, CancellationToken cancellation)
    {
        var filter = Uri.EscapeDataString($"{path.FilterPath} eq {ContractJson.Of(value)}");
        var page = await QueryAsync($"filter={filter}", OnRateLimit.Fail, cancellation);
        if (page.Total > page.Users.Count)
        {
            var cause =
                $"a search by {path.FilterPath} found {page.Total} users, so the server seems to ignore filters";
            throw new TargetException(cause) { NeedsPerson = true };
        }

        return page.Users;
    }

    /// <summary>Every user, each once. It throws at the end if the pages did not add up.</summary>
    public async IAsyncEnumerable<ScimUser> ListAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var seenIds = new HashSet<string?>();
        var startIndex = 1;
        while (true)
        {
            var page = await QueryAsync($"startIndex={startIndex}&count={PageUsers}", OnRateLimit.Wait, cancellation);
            var seenBefore = seenIds.Count;
            foreach (var user in page.Users)
            {
                var isNew = seenIds.Add(user.Id);
                if (isNew)
                {
                    yield return user;
                }
            }

            startIndex += page.Users.Count;
            var isLastPage = startIndex > page.Total;
            if (isLastPage && seenIds.Count >= page.Total)
            {
                yield break;
            }

            if (isLastPage || seenIds.Count == seenBefore)
            {
                throw new TargetException(
                    $"it has {page.Total} users but listed {seenIds.Count}, "
                        + "as happens when they change during a listing"
                );
            }
        }
    }

    /// <summary>Null if the server says that such a user exists.</summary>
    public async Task<ScimUser?> CreateAsync(ScimUser user, CancellationToken cancellation)
    {
        var request = new Request(HttpMethod.Post, _usersUrl, OnRateLimit.Wait)
        {
            Body = user.Json,
            Tolerates = HttpStatusCode.Conflict,
        };
        var response = await SendAsync(request, cancellation);
        return response.IsSuccess ? UserIn(response) : null;
    }

    public Task PutAsync(string id, ScimUser user, CancellationToken cancellation) =>
        SendAsync(new Request(HttpMethod.Put, UrlOf(id), OnRateLimit.Wait) { Body = user.Json }, cancellation);

    public Task PatchAsync(string id, JsonArray operations, CancellationToken cancellation)
    {
        var patch = new JsonObject { ["schemas"] = new JsonArray(PatchSchema), ["Operations"] = operations };
        return SendAsync(new Request(HttpMethod.Patch, UrlOf(id), OnRateLimit.Wait) { Body = patch }, cancellation);
    }

    private static ScimUser UserIn(TargetResponse response) => new(response.ParseJson() ?? throw NotScim());

    private string UrlOf(string id) => $"{_usersUrl}/{Uri.EscapeDataString(id)}";

    private async Task<UserPage> QueryAsync(string query, OnRateLimit onRateLimit, CancellationToken cancellation)
    {
        var url = $"{_usersUrl}?{query}";
        var request = new Request(HttpMethod.Get, url, onRateLimit) { Tolerates = HttpStatusCode.NotFound };
        var response = await SendAsync(request, cancellation);

        // A search that finds nobody is a 200. Taking a wrong address for "no account" would leave leavers active.
        if (response.Status == HttpStatusCode.NotFound)
        {
            throw new TargetPausedException("it has no /Users; check its url", new Pause.WrongSettings());
        }

        var list = response.ParseJson() ?? throw NotScim();
        if (!int.TryParse(JsonText.Of(list["totalResults"]), out var total))
        {
            throw NotScim();
        }

        var resources = list["Resources"] as JsonArray ?? [];
        return new UserPage([.. resources.OfType<JsonObject>().Select(json => new ScimUser(json))], total);
    }

    /// <summary>Returns a success, or the status that the request tolerates. A refused token is renewed once.</summary>
    private async Task<TargetResponse> SendAsync(Request request, CancellationToken cancellation)
    {
        var token = await tokens.GetAsync(refused: null, cancellation);
        var response = await SendWithTokenAsync(request, token, cancellation);
        if (response.Status == HttpStatusCode.Unauthorized && tokens.CanRenew)
        {
            token = await tokens.GetAsync(refused: token, cancellation);
            response = await SendWithTokenAsync(request, token, cancellation);
        }

        if (response.Status == HttpStatusCode.Unauthorized)
        {
            throw new TargetPausedException("it answered 401, so it refuses the token", new Pause.WrongSettings());
        }

        if (response.IsSuccess || response.Status == request.Tolerates)
        {
            return response;
        }

        // The detail is stored and shown, and a server may have echoed the token in it.
        var detail = JsonText.Of(response.ParseJson()?["detail"]);
        throw response.ToException($"a {request.Method}", detail?.Replace(token, "…", StringComparison.Ordinal));
    }

    private Task<TargetResponse> SendWithTokenAsync(Request request, string token, CancellationToken cancellation) =>
        http.SendAsync(() => request.ToMessage(token), request.OnRateLimit, cancellation);

    /// <param name="Total">How many users the server says there are on all pages together.</param>
    private sealed record UserPage(List<ScimUser> Users, int Total);

    private sealed record Request(HttpMethod Method, string Url, OnRateLimit OnRateLimit)
    {
        public JsonObject? Body { get; init; }

        /// <summary>An error status that the caller deals with itself.</summary>
        public HttpStatusCode? Tolerates { get; init; }

        public HttpRequestMessage ToMessage(string token)
        {
            var message = new HttpRequestMessage(Method, Url);
            message.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
            message.Headers.Accept.Add(new MediaTypeWithQualityHeaderValue(MediaType));
            message.Headers.Accept.Add(new MediaTypeWithQualityHeaderValue("application/json"));
            if (Body is not null)
            {
                message.Content = new StringContent(Body.ToJsonString(), Encoding.UTF8, MediaType);
            }

            return message;
        }
    }
}
