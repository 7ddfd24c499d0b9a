using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Provisioning.Settings;

namespace Dtr.Provisioning.Webhooks;

/// <summary>Posts each change by the Standard Webhooks specification.</summary>
internal sealed class WebhookConnector(
    TargetSettings target,
    WebhookSettings settings,
    string databaseId,
    TimeProvider clock
) : IChangeConnector
{
    private const int MessageIdBytes = 16;

    private readonly TargetHttp _http = new(target, clock);

    public async Task DeliverAsync(Change change, CancellationToken cancellation)
    {
        var id = MessageIdOf(change);
        var body = BodyOf(change);
        var response = await _http.SendAsync(() => SignedRequest(id, body), RequestScope.Target, cancellation);
        if (!response.IsSuccess)
        {
            throw ExceptionFor(response);
        }
    }

    public void Resume() => _http.Resume();

    public void Dispose() => _http.Dispose();

    private static byte[] BodyOf(Change change)
    {
        var payload = new
        {
            type = $"subject.{change.Type.Word()}",
            timestamp = change.RecordedAt,
            data = change,
        };
        return JsonSerializer.SerializeToUtf8Bytes(payload, ContractJson.Options);
    }

    private static Exception ExceptionFor(TargetResponse response) =>
        response.Status switch
        {
            HttpStatusCode.Gone => new TargetPausedException(
                "it answered 410, so it wants no more until you run dtr targets retry",
                new Pause.UntilRetry()
            ),
            HttpStatusCode.Unauthorized => new TargetPausedException(
                "it answered 401; check that it has the same secret",
                new Pause.WrongSettings()
            ),
            _ => response.ToException("the webhook"),
        };

    // The time keeps apart two changes that got one version on either side of a restore.
    private string MessageIdOf(Change change)
    {
        var identity = $"{databaseId}\n{change.Subject}\n{change.Version}\n{change.RecordedAt.UtcTicks}";
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(identity));
        return $"msg_{Convert.ToHexStringLower(hash, 0, MessageIdBytes)}";
    }

    private HttpRequestMessage SignedRequest(string id, byte[] body)
    {
        var timestamp = clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        byte[] signedContent = [.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body];
        var signatures = settings
            .ReadKeys()
            .Select(key => $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signedContent))}");

        var content = new ByteArrayContent(body);
        content.Headers.ContentType = new MediaTypeHeaderValue("application/json");

        var request = new HttpRequestMessage(HttpMethod.Post, target.Url) { Content = content };
        request.Headers.Add("webhook-id", id);
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", string.Join(' ', signatures));
        return request;
    }
}
