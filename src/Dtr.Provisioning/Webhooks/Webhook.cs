using System.Globalization;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Http;
using Dtr.Settings;

namespace Dtr.Provisioning.Webhooks;

/// <summary>Posts each change by the Standard Webhooks specification.</summary>
internal sealed class Webhook(Uri url, Secret secret, string databaseId, TargetHttp http, TimeProvider clock)
    : IRecipient
{
    private const string Prefix = "whsec_";

    public static byte[][] KeysOf(Secret secret) => Array.ConvertAll(secret.Read(), text =>
        {
            var key = new byte[text.Length];
            return
                Convert.TryFromBase64String(
                    text.StartsWith(Prefix, StringComparison.Ordinal) ? text[Prefix.Length..] : text,
                    key,
                    out var length
                )
                && length > 0
                ? key[..length]
                : throw new DtrException(
                    $"The secret of {secret.Setting} must be {Prefix} and then base64. Make one with: echo {Prefix}$(openssl rand -base64 32)"
                );
        });

    public async Task<Delivered> DeliverAsync(Parcel parcel, CancellationToken cancellation)
    {
        var change = parcel.Change;
        var body = JsonSerializer.SerializeToUtf8Bytes(
            new
            {
                type = $"subject.{change.Type.Word()}",
                timestamp = change.RecordedAt,
                data = change,
            },
            ContractJson.Options
        );
        var answer = await http.SendAsync(() => Signed(IdOf(change), body), cancellation);
        return answer.Status switch
        {
            _ when answer.IsSuccess => new(DeliveryOutcome.Confirmed),
            HttpStatusCode.Gone => throw new TargetException(
                "it answered 410, so it wants no more until you run dtr targets retry"
            )
            {
                Pause = Timeout.InfiniteTimeSpan,
                NeedsPerson = true,
            },
            HttpStatusCode.Unauthorized => throw new TargetException(
                "it answered 401; check that it has the same secret"
            )
            {
                Pause = TargetHttp.PauseWhenRefused,
                NeedsPerson = true,
            },
            _ => throw answer.Failure("the webhook"),
        };
    }

    // The time keeps apart two changes that got one version on either side of a restore.
    private string IdOf(Change change) =>
        "msg_"
        + Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    $"{databaseId}\n{change.Subject}\n{change.Version}\n{change.RecordedAt.UtcTicks}"
                )
            ),
            0,
            16
        );

    private HttpRequestMessage Signed(string id, byte[] body)
    {
        var timestamp = clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        byte[] content = [.. Encoding.UTF8.GetBytes($"{id}.{timestamp}."), .. body];
        return new(HttpMethod.Post, url)
        {
            Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", timestamp },
                {
                    "webhook-signature",
                    string.Join(
                        ' ',
                        KeysOf(secret).Select(key => $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, content))}")
                    )
                },
            },
        };
    }
}
