using System.Text.Json.Nodes;

namespace Dtr.Harness.Peers;

/// <summary>The tokens and the rate limit of a <see cref="DialectServer"/>.</summary>
internal sealed class DialectGate(Dialect dialect)
{
    private const int WindowRequests = 15;

    private readonly Dictionary<string, DateTimeOffset> _tokenEnds = [];
    private long _windowEnd;
    private int _windowUsed;

    public bool HasLiveToken => _tokenEnds.Values.Any(end => end > DateTimeOffset.UtcNow);

    public JsonObject IssueToken(int seconds)
    {
        var token = $"{Guid.NewGuid():N}";
        _tokenEnds[token] = DateTimeOffset.UtcNow.AddSeconds(seconds);
        return new JsonObject { ["access_token"] = token, ["expires_in"] = seconds };
    }

    public void EndTokens()
    {
        foreach (var token in _tokenEnds.Keys.ToList())
        {
            _tokenEnds[token] = DateTimeOffset.MinValue;
        }
    }

    public void Admit(string token)
    {
        var isKnown = dialect.HasFlag(Dialect.ExpiringToken)
            ? _tokenEnds.ContainsKey(token)
            : token == ScimServer.Token;
        if (!isKnown)
        {
            throw new ScimRefusalException(401, "unknown token");
        }

        if (_tokenEnds.TryGetValue(token, out var end) && end <= DateTimeOffset.UtcNow)
        {
            throw new ScimRefusalException(403, "forbidden");
        }

        if (dialect.HasFlag(Dialect.RateLimit403))
        {
            CountRequest();
        }
    }

    public Dictionary<string, string> RateHeaders()
    {
        if (!dialect.HasFlag(Dialect.RateLimit403))
        {
            return [];
        }

        return new Dictionary<string, string>
        {
            ["x-ratelimit-remaining"] = $"{Math.Max(0, WindowRequests - _windowUsed)}",
            ["x-ratelimit-reset"] = $"{_windowEnd}",
        };
    }

    private void CountRequest()
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        if (now >= _windowEnd)
        {
            _windowEnd = now + 2;
            _windowUsed = 0;
        }

        _windowUsed++;
        if (_windowUsed > WindowRequests)
        {
            throw new ScimRefusalException(403, "rate limit exceeded");
        }
    }
}
