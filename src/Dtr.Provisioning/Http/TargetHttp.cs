using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Http;

internal sealed record Answer(HttpStatusCode Status, byte[] Body)
{
    public bool IsSuccess => (int)Status is >= 200 and < 300;

    /// <summary>Null if the body is not a JSON object. SCIM's names have no letter case.</summary>
    public JsonObject? Json
    {
        get
        {
            try
            {
                return JsonNode.Parse(
                        Body.AsSpan().TrimStart("\ufeff"u8),
                        new() { PropertyNameCaseInsensitive = true },
                        new() { AllowDuplicateProperties = false }
                    ) as JsonObject;
            }
            catch (JsonException)
            {
                return null;
            }
        }
    }

    /// <param name="detail">What the target says is wrong.</param>
    public TargetException Failure(string request, string? detail = null) =>
        new(
            $"{request} was answered with {(int)Status}{(detail is null ? "" : $": {Text.Printable(detail.Length > 300 ? $"{detail[..300]}…" : detail)}")}"
        )
        {
            NeedsPerson = (int)Status is < 500 and not 408,
            IsInDoubt = (int)Status is >= 500 or 408,
        };
}

/// <summary>Sends one target's requests at its pace, and tells the target's troubles from a single request's.</summary>
internal sealed class TargetHttp(TargetSettings target, TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan PauseWhenRefused = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    // A redirect could take the token, or personal data, to another host.
    private readonly HttpClient _client = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !target.Url.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(2),
        }
    )
    {
        Timeout = target.Timeout,
        MaxResponseContentBufferSize = 32 * 1024 * 1024,
        DefaultRequestHeaders =
        {
            UserAgent = { new("dtr", typeof(TargetHttp).Assembly.GetName().Version?.ToString(3)) },
        },
    };

    private readonly Lock _lock = new();
    private readonly long _started = clock.GetTimestamp();
    private TimeSpan _nextTurn;
    private (TimeSpan Until, string Reason, bool IsThrottled) _silence = (default, "", false);
    private TimeSpan _lastPause;

    private TimeSpan Now => clock.GetElapsedTime(_started);

    /// <param name="create">Called when the request's turn has come, so that what it signs is fresh.</param>
    public async Task<Answer> SendAsync(Func<HttpRequestMessage> create, CancellationToken cancellation)
    {
        await Task.Delay(TakeTurn(), clock, cancellation);
        ThrowIfSilenced();
        try
        {
            using var request = create();
            using var response = await _client.SendAsync(request, cancellation);
            var wait = response.Headers.RetryAfter is { } after
                ? after.Delta ?? after.Date - (response.Headers.Date ?? clock.GetUtcNow())
                : null;
            if (
                response.StatusCode == HttpStatusCode.TooManyRequests
                || (wait is not null && (int)response.StatusCode >= 400)
            )
            {
                throw Silence(
                    $"it answered {(int)response.StatusCode} and wants fewer requests",
                    wait,
                    response.StatusCode == HttpStatusCode.TooManyRequests
                );
            }

            _lastPause = default;
            return new(response.StatusCode, await response.Content.ReadAsByteArrayAsync(cancellation));
        }
        catch (HttpRequestException fault)
            when (fault.HttpRequestError
                    is HttpRequestError.ConnectionError
                        or HttpRequestError.NameResolutionError
                        or HttpRequestError.SecureConnectionError
            )
        {
            throw Silence(
                $"it cannot be reached: {fault.GetBaseException().Message.TrimEnd('.')}",
                wait: null,
                isThrottled: false
            );
        }
        catch (Exception fault)
            when (fault is HttpRequestException or IOException
                || (fault is OperationCanceledException && !cancellation.IsCancellationRequested)
            )
        {
            throw new TargetException(
                fault is OperationCanceledException ? "no answer came in time" : "the answer was lost"
            )
            {
                IsInDoubt = true,
            };
        }
    }

    /// <summary>For a request that other requests have led up to. Starting over at each 429 could use up every allowance on those.</summary>
    public async Task<Answer> SendPatientlyAsync(Func<HttpRequestMessage> create, CancellationToken cancellation)
    {
        for (var waited = TimeSpan.Zero; ; )
        {
            try
            {
                return await SendAsync(create, cancellation);
            }
            catch (TargetException fault)
                when (fault is { IsThrottled: true, Pause: { } pause } && (waited += pause) < LongestWait)
            {
                await Task.Delay(pause, clock, cancellation);
            }
        }
    }

    /// <summary>Lets requests go again, as when an operator has lifted the pause.</summary>
    public void Resume()
    {
        lock (_lock)
        {
            _silence.Until = default;
        }
    }

    public void Dispose() => _client.Dispose();

    private TimeSpan TakeTurn()
    {
        lock (_lock)
        {
            var now = Now;
            var turn = _nextTurn > now ? _nextTurn : now;
            _nextTurn =
                turn
                + (target.RequestsPerMinute == 0 ? TimeSpan.Zero : TimeSpan.FromMinutes(1) / target.RequestsPerMinute);
            return turn - now;
        }
    }

    // Attempts that are already under way must keep the pause too.
    private void ThrowIfSilenced()
    {
        lock (_lock)
        {
            if (_silence.Until - Now is { Ticks: > 0 } left)
            {
                throw new TargetException(_silence.Reason) { Pause = left, IsThrottled = _silence.IsThrottled };
            }
        }
    }

    private TargetException Silence(string reason, TimeSpan? wait, bool isThrottled)
    {
        lock (_lock)
        {
            _lastPause = _silence.Until > Now ? _lastPause : Clamp(_lastPause * 2, PauseWhenRefused);
            var pause = Clamp(wait ?? _lastPause, LongestPause);
            _silence = Now + pause > _silence.Until ? (Now + pause, reason, isThrottled) : _silence;
            return new(reason) { Pause = pause, IsThrottled = isThrottled };
        }

        static TimeSpan Clamp(TimeSpan pause, TimeSpan longest) =>
            pause < ShortestPause ? ShortestPause
            : pause > longest ? longest
            : pause;
    }
}
