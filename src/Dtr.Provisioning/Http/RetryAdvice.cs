using System.Globalization;
using System.Net;

namespace Dtr.Provisioning.Http;

/// <summary>A response's wish to be left alone for a while.</summary>
/// <param name="After">Null if it does not say how long.</param>
internal sealed record RetryAdvice(bool IsRateLimit, TimeSpan? After)
{
    // A reset above this is a Unix time, and one below it a number of seconds.
    private const long FirstUnixTime = 1_000_000_000;

    private static readonly string[] Prefixes = ["x-ratelimit-", "x-rate-limit-", "ratelimit-"];

    /// <summary>Null if the response has no such wish.</summary>
    public static RetryAdvice? Of(HttpResponseMessage response, DateTimeOffset now)
    {
        if (response.StatusCode < HttpStatusCode.BadRequest)
        {
            return null;
        }

        // A date is by the target's clock, which may be off ours.
        var sentAt = response.Headers.Date ?? now;
        var retryAfter = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - sentAt;
        var isSpent = NumberOf(response, "remaining") == 0;
        var isRateLimit = response.StatusCode switch
        {
            HttpStatusCode.TooManyRequests => true,
            HttpStatusCode.Forbidden => isSpent || retryAfter is not null,
            _ => false,
        };
        if (isRateLimit)
        {
            return new RetryAdvice(IsRateLimit: true, retryAfter ?? UntilReset(response, sentAt));
        }

        return retryAfter is null ? null : new RetryAdvice(IsRateLimit: false, retryAfter);
    }

    private static TimeSpan? UntilReset(HttpResponseMessage response, DateTimeOffset sentAt)
    {
        var reset = NumberOf(response, "reset");
        var seconds = reset > FirstUnixTime ? reset - sentAt.ToUnixTimeSeconds() : reset;

        // One that is more than a day off is in some other unit.
        return seconds is { } known && known <= TimeSpan.SecondsPerDay
            ? TimeSpan.FromSeconds(Math.Max(0, known))
            : null;
    }

    private static long? NumberOf(HttpResponseMessage response, string name)
    {
        foreach (var prefix in Prefixes)
        {
            if (
                response.Headers.TryGetValues(prefix + name, out var values)
                && long.TryParse(values.First(), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            )
            {
                return number;
            }
        }

        return null;
    }
}
