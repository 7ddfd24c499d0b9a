using System.Net.Http.Headers;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Http;

/// <summary>What a request does when it meets a rate limit.</summary>
internal enum OnRateLimit
{
    /// <summary>The attempt ends, and starts over after the pause.</summary>
    Fail,

    /// <summary>
    /// For a request that other requests have led up to. Starting over at each 429 could use up every allowance on
    /// those.
    /// </summary>
    Wait,
}

/// <summary>Whom a request is about, and so whom its trouble may be confined to.</summary>
internal enum RequestScope
{
    Target,
    Account,
}

/// <summary>Sends one target's requests at its pace, and tells the target's troubles from a single request's.</summary>
internal sealed class TargetHttp(TargetSettings target, TimeProvider clock) : IDisposable
{
    private const int LargestResponseBytes = 32 * 1024 * 1024;

    private static readonly TimeSpan LongestWaitForRateLimit = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(2);

    private readonly HttpClient _client = CreateClient(target);
    private readonly RequestPacer _pacer = new(target.RequestsPerMinute, clock);

    /// <param name="createRequest">Called when the request's turn has come, so that what it signs is fresh.</param>
    /// <exception cref="TargetPausedException">The target cannot be reached, or wants fewer requests.</exception>
    /// <exception cref="TargetException">No response came.</exception>
    public async Task<TargetResponse> SendAsync(
        Func<HttpRequestMessage> createRequest,
        RequestScope scope,
        CancellationToken cancellation
    )
    {
        await _pacer.WaitForTurnAsync(cancellation);
        try
        {
            using var request = createRequest();
            using var response = await _client.SendAsync(request, cancellation);
            var retryAfter = PauseIfAsked(response, scope);
            _pacer.ResetBackOff();

            var body = await response.Content.ReadAsByteArrayAsync(cancellation);
            return new TargetResponse(response.StatusCode, body) { RetryAfter = retryAfter, Scope = scope };
        }
        catch (HttpRequestException fault) when (IsUnreachable(fault))
        {
            var cause = fault.GetBaseException().Message.TrimEnd('.');
            throw _pacer.BeginPause($"it cannot be reached: {cause}", retryAfter: null, isRateLimit: false);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException)
        {
            throw new TargetException("the answer was lost")
            {
                IsInDoubt = true,
                IsAboutOneAccount = scope == RequestScope.Account,
            };
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TargetException("no answer came in time")
            {
                IsInDoubt = true,
                IsAboutOneAccount = scope == RequestScope.Account,
            };
        }
    }

    /// <summary>Sends again after each rate limit, for a few minutes at most.</summary>
    public async Task<TargetResponse> WaitOutRateLimitsAsync(
        Func<Task<TargetResponse>> send,
        CancellationToken cancellation
    )
    {
        var waited = TimeSpan.Zero;
        while (true)
        {
            try
            {
                return await send();
            }
            catch (TargetPausedException paused) when (paused.Pause is Pause.RateLimit limit)
            {
                waited += limit.Length;
                if (waited >= LongestWaitForRateLimit)
                {
                    throw;
                }

                await Task.Delay(limit.Length, clock, cancellation);
            }
        }
    }

    public void Resume() => _pacer.Resume();

    public void Dispose() => _client.Dispose();

    private static HttpClient CreateClient(TargetSettings target)
    {
        var handler = new SocketsHttpHandler
        {
            // A redirect could take the token, or personal data, to another host.
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = !target.Url.IsLoopback,
            PooledConnectionLifetime = ConnectionLifetime,
        };
        var version = typeof(TargetHttp).Assembly.GetName().Version?.ToString(fieldCount: 3);
        return new HttpClient(handler)
        {
            Timeout = target.Timeout,
            MaxResponseContentBufferSize = LargestResponseBytes,
            DefaultRequestHeaders = { UserAgent = { new ProductInfoHeaderValue("dtr", version) } },
        };
    }

    private static bool IsUnreachable(HttpRequestException fault) =>
        fault.HttpRequestError
            is HttpRequestError.ConnectionError
                or HttpRequestError.NameResolutionError
                or HttpRequestError.SecureConnectionError;

    /// <summary>Returns how long the target wants to be left alone, if that may hold for one account only.</summary>
    private TimeSpan? PauseIfAsked(HttpResponseMessage response, RequestScope scope)
    {
        if (RetryAdvice.Of(response, clock.GetUtcNow()) is not { } advice)
        {
            return null;
        }

        var isBriefLimit = advice.IsRateLimit && !(advice.After > Pause.UsualLength);
        if (scope == RequestScope.Account && !isBriefLimit)
        {
            return advice.After;
        }

        var reason = $"it answered {(int)response.StatusCode} and wants fewer requests";
        throw _pacer.BeginPause(reason, advice.After, advice.IsRateLimit);
    }
}
