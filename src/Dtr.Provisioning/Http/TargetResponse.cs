using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;

namespace Dtr.Provisioning.Http;

internal sealed record TargetResponse(HttpStatusCode Status, byte[] Body)
{
    private const int LongestDetailCharacters = 300;

    // SCIM's names have no letter case.
    private static readonly JsonNodeOptions IgnoreCase = new() { PropertyNameCaseInsensitive = true };
    private static readonly JsonDocumentOptions NoDuplicates = new() { AllowDuplicateProperties = false };

    /// <summary>How long the target wants the account that the request was about to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }

    public RequestScope Scope { get; init; }

    public bool IsSuccess => (int)Status is >= 200 and < 300;

    public bool IsServerError => Status >= HttpStatusCode.InternalServerError;

    private static ReadOnlySpan<byte> ByteOrderMark => "\ufeff"u8;

    /// <summary>Null if the body is not a JSON object.</summary>
    public JsonObject? ParseJson()
    {
        try
        {
            return JsonNode.Parse(Body.AsSpan().TrimStart(ByteOrderMark), IgnoreCase, NoDuplicates) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <param name="request">What was sent, for people.</param>
    /// <param name="detail">What the target says is wrong.</param>
    public TargetException ToException(string request, string? detail = null)
    {
        var message = $"{request} was answered with {(int)Status}";
        if (detail is not null)
        {
            var shortened = detail.Length > LongestDetailCharacters ? $"{detail[..LongestDetailCharacters]}…" : detail;
            message += $": {Text.Printable(shortened)}";
        }

        var isInDoubt = IsServerError || Status == HttpStatusCode.RequestTimeout;
        return new TargetException(message)
        {
            IsInDoubt = isInDoubt,
            IsAboutOneAccount = Scope == RequestScope.Account,
            NeedsPerson = !isInDoubt && RetryAfter is null,
            IsRefusal =
                RetryAfter is null
                && Status
                    is HttpStatusCode.BadRequest
                        or HttpStatusCode.Forbidden
                        or HttpStatusCode.Conflict
                        or HttpStatusCode.RequestEntityTooLarge
                        or HttpStatusCode.UnprocessableEntity,
            RetryAfter = RetryAfter is { } asked
                ? TimeSpan.FromTicks(Math.Clamp(asked.Ticks, TimeSpan.TicksPerSecond, TimeSpan.TicksPerHour))
                : null,
        };
    }
}
