using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Web;

namespace Dtr.Harness.Peers;

/// <summary>A SCIM server inside the test's process, which can behave as some real services do.</summary>
public sealed class DialectServer : IAsyncDisposable
{
    /// <summary>The most users that a page holds.</summary>
    public const int PageUsers = 50;

    private const string UserPrefix = "/Users/";

    private readonly Lock _lock = new();
    private readonly Dialect _dialect;
    private readonly DialectGate _gate;
    private readonly FaultyProxy _listener;

    private DialectServer(Dialect dialect, FaultyProxy listener)
    {
        _dialect = dialect;
        _gate = new DialectGate(dialect);
        _listener = listener;
        Users = new DialectUsers(dialect);
        listener.Handle = (request, _) => Task.FromResult(Answer(request));
    }

    public string Url => _listener.Url;

    public DialectUsers Users { get; }

    public ConcurrentQueue<Seen> Requests => _listener.Requests;

    /// <summary>The status of each error.</summary>
    public ConcurrentQueue<int> Refusals { get; } = new();

    /// <summary>While it is set, every request gets 503.</summary>
    public bool IsDown { get; set; }

    /// <summary>So many creates take effect, and then the connection is cut.</summary>
    public int CreateRepliesToLose { get; set; }

    public int TokenSeconds { get; set; } = 3600;

    public bool HasLiveToken
    {
        get
        {
            lock (_lock)
            {
                return _gate.HasLiveToken;
            }
        }
    }

    public static async Task<DialectServer> StartAsync(Dialect dialect) => new(dialect, await FaultyProxy.StartAsync());

    /// <summary>Ends every token sooner than its holder was told.</summary>
    public void EndTokens()
    {
        lock (_lock)
        {
            _gate.EndTokens();
        }
    }

    public ValueTask DisposeAsync() => _listener.DisposeAsync();

    private static JsonObject Patched(JsonObject user, string patch)
    {
        var patched = user.DeepClone().AsObject();
        foreach (var operation in JsonNode.Parse(patch)["Operations"].AsArray())
        {
            var path = UserPath.Parse((string)operation["path"]);
            path.Patch(patched, (string)operation["op"], operation["value"]);
        }

        return patched;
    }

    /// <summary>Null drops the connection.</summary>
    private Reply Answer(Seen request)
    {
        lock (_lock)
        {
            var reply = ReplyTo(request);
            if (reply.Status == 201 && CreateRepliesToLose > 0)
            {
                CreateRepliesToLose--;
                return null;
            }

            return reply with
            {
                Headers = _gate.RateHeaders(),
            };
        }
    }

    private Reply ReplyTo(Seen request)
    {
        try
        {
            var isCreate = request is { Method: "POST", Path: "/Users" };
            return new Reply(isCreate ? 201 : 200, Serve(request).ToJsonString());
        }
        catch (ScimRefusalException refusal)
        {
            Refusals.Enqueue(refusal.Status);
            var error = new JsonObject { ["detail"] = refusal.Message };
            return new Reply(refusal.Status, error.ToJsonString(), refusal.RetryAfter);
        }
    }

    private JsonObject Serve(Seen request)
    {
        if (IsDown)
        {
            throw new ScimRefusalException(503, "down for maintenance");
        }

        if (request.Path == "/oauth/token")
        {
            return _gate.IssueToken(TokenSeconds);
        }

        _gate.Admit(request.Headers["authorization"]["Bearer ".Length..]);
        if (request.Path.StartsWith(UserPrefix, StringComparison.Ordinal))
        {
            return DialectSearch.Shown(ServeUser(request.Path[UserPrefix.Length..], request), _dialect);
        }

        if (request.Method == "POST")
        {
            var created = Users.Store($"{Guid.NewGuid()}", JsonNode.Parse(request.Body).AsObject());
            return DialectSearch.Shown(created, _dialect);
        }

        var query = HttpUtility.ParseQueryString(new Uri(Url + request.Path).Query);
        return new DialectSearch(_dialect, Users.All, query).Answer();
    }

    private JsonObject ServeUser(string id, Seen request)
    {
        var user = Users[id] ?? throw new ScimRefusalException(404, "no such account");
        if (_dialect.HasFlag(Dialect.BusyAccount) && (string)user["userName"] == "busy")
        {
            throw new ScimRefusalException(503, "this account is being moved") { RetryAfter = 3600 };
        }

        return request.Method switch
        {
            "GET" => user,
            "PUT" => Users.Store(id, JsonNode.Parse(request.Body).AsObject()),
            "PATCH" => Users.Store(id, Patched(user, request.Body)),
            _ => throw new ScimRefusalException(405, $"{request.Method} is not allowed here"),
        };
    }
}
