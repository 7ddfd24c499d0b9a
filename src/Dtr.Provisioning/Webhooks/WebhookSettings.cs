using Dtr.Provisioning.Delivery;
using Dtr.Provisioning.Settings;
using Dtr.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;

namespace Dtr.Provisioning.Webhooks;

internal sealed class WebhookSettings : IConnectorSettings
{
    private const string SecretPrefix = "whsec_";

    private readonly Secret _secret;

    public WebhookSettings(Section section)
    {
        _secret = Secret.Required(section, "secret");

        // So that a malformed secret stops the node's start, and not its first delivery.
        ReadKeys();
    }

    public bool HasAccounts => false;

    /// <summary>A new webhook starts from now.</summary>
    public CatchUp FirstCatchUp => CatchUp.Done;

    public IConnector CreateConnector(TargetSettings target, Database database, TimeProvider clock) =>
        new WebhookConnector(target, this, database.Id, clock);

    /// <summary>The signing keys as they are now. There are several while one replaces another.</summary>
    public byte[][] ReadKeys() => Array.ConvertAll(_secret.Read(), DecodeKey);

    private byte[] DecodeKey(string text)
    {
        var base64 = text.StartsWith(SecretPrefix, StringComparison.Ordinal) ? text[SecretPrefix.Length..] : text;
        var key = new byte[text.Length];
        if (!Convert.TryFromBase64String(base64, key, out var length) || length == 0)
        {
            throw new DtrException(
                $"The secret of {_secret.Setting} must be {SecretPrefix} and then base64. "
                    + $"Make one with: echo {SecretPrefix}$(openssl rand -base64 32)"
            );
        }

        return key[..length];
    }
}
