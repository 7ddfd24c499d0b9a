using System.Net;
using System.Net.Http.Headers;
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

    private readonly string _usersUrl = $"{baseUrl.GetLeftPart(UriPartial.Path).TrimEnd('/')}/Users";

    public static TargetException NotScim() =>
        new("the answer is not SCIM; check the target's url") { NeedsPerson = true, IsInDoubt = true };

    /// <summary>Null if there is no such user.</summary>
    public async Task<ScimUser?> GetAsync(string id, OnRateLimit onRateLimit, CancellationToken cancellation)
    {
        var request = new Request(HttpMethod.Get, UrlOf(id), onRateLimit)
        {
            Scope = RequestScope.Account,
            Tolerates = [HttpStatusCode.NotFound],
        };
        var response = await SendAsync(request, cancellation);
        return response.IsSuccess ? UserIn(response) : null;
    }

    /// <summary>
    /// Null if the server refuses the filter, or seems to ignore it. The caller checks each user, since servers differ in
    /// what they take to be equal.
    /// </summary>
    public async Task<List<ScimUser>?> TryFindAsync(ScimPath path, string value, CancellationToken cancellation)
    {
        var filter = Uri.EscapeDataString($"{path.FilterPath} eq {ContractJson.Of(value)}");
        var request = new Request(HttpMethod.Get, $"{_usersUrl}?filter={filter}", OnRateLimit.Fail)
        {
            Tolerates = [HttpStatusCode.NotFound, HttpStatusCode.BadRequest, HttpStatusCode.NotImplemented],
        };
        var response = await SendAsync(request, cancellation);
        if (response.Status is HttpStatusCode.BadRequest or HttpStatusCode.NotImplemented)
        {
            return null;
        }

        var page = PageIn(response);
        return page.Total > page.Users.Count || page.NextCursor is not null ? null : page.Users;
    }

    public async Task<UserPage> PageAsync(string query, CancellationToken cancellation)
    {
        var request = new Request(HttpMethod.Get, $"{_usersUrl}?{query}", OnRateLimit.Wait)
        {
            Tolerates = [HttpStatusCode.NotFound],
        };
        return PageIn(await SendAsync(request, cancellation));
    }

    /// <summary>Null if the server says that such a user exists.</summary>
    public async Task<ScimUser?> CreateAsync(ScimUser user, CancellationToken cancellation)
    {
        var request = new Request(HttpMethod.Post, _usersUrl, OnRateLimit.Wait)
        {
            Body = user.Json,
            Tolerates = [HttpStatusCode.Conflict],
        };
        var response = await SendAsync(request, cancellation);
        return response.IsSuccess ? UserIn(response) : null;
    }

    public Task PutAsync(string id, ScimUser user, OnRateLimit onRateLimit, CancellationToken cancellation) =>
        SendAsync(
            new Request(HttpMethod.Put, UrlOf(id), onRateLimit) { Scope = RequestScope.Account, Body = user.Json },
            cancellation
        );

    public Task PatchAsync(string id, JsonArray operations, CancellationToken cancellation)
    {
        var patch = new JsonObject { ["schemas"] = new JsonArray(PatchSchema), ["Operations"] = operations };
        return SendAsync(
            new Request(HttpMethod.Patch, UrlOf(id), OnRateLimit.Wait) { Scope = RequestScope.Account, Body = patch },
            cancellation
        );
    }

    private static ScimUser UserIn(TargetResponse response) => new(response.ParseJson() ?? throw NotScim());

    private string UrlOf(string id) => $"{_usersUrl}/{Uri.EscapeDataString(id)}";

    private static UserPage PageIn(TargetResponse response)
    {
        // A search that finds nobody is a 200. Taking a wrong address for "no account" would leave leavers active.
        if (response.Status == HttpStatusCode.NotFound)
        {
            throw new TargetPausedException("it has no /Users; check its url", new Pause.WrongSettings());
        }

        var list = response.ParseJson() ?? throw NotScim();
        int? total = int.TryParse(JsonText.Of(list["totalResults"]), out var stated) ? stated : null;
        var resources = list["Resources"] as JsonArray;
        if (total is null && resources is null)
        {
            throw NotScim();
        }

        var users = resources?.OfType<JsonObject>().Select(json => new ScimUser(json)) ?? [];
        return new UserPage([.. users], total, JsonText.Of(list["nextCursor"]));
    }

    // The token is asked for anew after each wait, since it may have ended meanwhile.
    private Task<TargetResponse> SendAsync(Request request, CancellationToken cancellation) =>
        request.OnRateLimit == OnRateLimit.Wait
            ? http.WaitOutRateLimitsAsync(() => SendNowAsync(request, cancellation), cancellation)
            : SendNowAsync(request, cancellation);

    /// <summary>Returns a success, or the status that the request tolerates. A refused token is renewed once.</summary>
    private async Task<TargetResponse> SendNowAsync(Request request, CancellationToken cancellation)
    {
        var token = await tokens.GetAsync(refused: null, cancellation);
        var response = await SendWithTokenAsync(request, token, cancellation);
        if (
            response.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
            && response.RetryAfter is null
            && tokens.CanRenew
        )
        {
            token = await tokens.GetAsync(refused: token, cancellation);
            response = await SendWithTokenAsync(request, token, cancellation);
        }

        // If the trouble is the whole target's, this pauses it. Otherwise it is one account's, and the others go on.
        if (
            request.Scope == RequestScope.Account
            && (response.RetryAfter is not null || response.Status == HttpStatusCode.Unauthorized)
        )
        {
            await SendAsync(
                new Request(HttpMethod.Get, $"{_usersUrl}?count=1", OnRateLimit.Fail)
                {
                    Tolerates = [HttpStatusCode.BadRequest],
                },
                cancellation
            );
        }
        else if (response.Status == HttpStatusCode.Unauthorized)
        {
            throw new TargetPausedException("it answered 401, so it refuses the token", new Pause.WrongSettings());
        }

        if (response.IsSuccess || request.Tolerates.Contains(response.Status))
        {
            return response;
        }

        // The detail is stored and shown, and a server may have echoed the token in it.
        var detail = JsonText.Of(response.ParseJson()?["detail"]);
        throw response.ToException($"a {request.Method}", detail?.Replace(token, "…", StringComparison.Ordinal));
    }

    private Task<TargetResponse> SendWithTokenAsync(Request request, string token, CancellationToken cancellation) =>
        http.SendAsync(() => request.ToMessage(token), request.Scope, cancellation);

    private sealed record Request(HttpMethod Method, string Url, OnRateLimit OnRateLimit)
    {
        public JsonObject? Body { get; init; }

        public RequestScope Scope { get; init; }

        /// <summary>The error statuses that the caller deals with itself.</summary>
        public HttpStatusCode[] Tolerates { get; init; } = [];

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
