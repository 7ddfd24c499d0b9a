using System.Security.Cryptography;
using System.Text;
using Dtr.Settings;

namespace Dtr.Provisioning.Settings;

/// <summary>One entry of <c>dtr.targets</c>. hocon/dtr.conf explains each setting.</summary>
internal sealed class TargetSettings
{
    /// <summary>Why a node delivers nothing to a target whose stored fingerprint is not its own.</summary>
    public const string Superseded =
        "a node that started later has another url for it; restart the nodes that have the old one";

    private TargetSettings(string name, Section section)
    {
        Name = name;
        Kind = TargetKind.Read(section);
        Url = Kind.ReadUrl(section, "url");
        Concurrency = section.Number("concurrency", least: 2, most: 256);
        RequestsPerMinute = section.Number("requests-per-minute", least: 0);
        Timeout = section.Duration("timeout");
        RecheckAfter = section.Duration("recheck-after");
        Connector = Kind.ReadSettings(section);
        Fingerprint = FingerprintOf(Kind, Url);
        if (Connector.HasAccounts)
        {
            HasBrake = section.Flag("brake");
            SyncEvery = section.Optional("sync-every") is null or "off" ? null : section.Duration("sync-every");
        }
    }

    public string Name { get; }

    public TargetKind Kind { get; }

    /// <summary>Never shown, since a webhook's may hold a secret.</summary>
    public Uri Url { get; }

    public int Concurrency { get; }

    /// <summary>0 for no limit.</summary>
    public int RequestsPerMinute { get; }

    public TimeSpan Timeout { get; }

    public TimeSpan RecheckAfter { get; }

    public bool HasBrake { get; }

    /// <summary>Null if its accounts are compared only when an operator asks.</summary>
    public TimeSpan? SyncEvery { get; }

    public IConnectorSettings Connector { get; }

    /// <summary>Tells when a name has come to stand for another server.</summary>
    public string Fingerprint { get; }

    public static IReadOnlyList<TargetSettings> ReadAll(Section dtr)
    {
        var targets = dtr.Child("targets");
        var defaults = dtr.Child("target-defaults").Unchecked();
        return [.. targets.Names().Select(name => new TargetSettings(name, targets.Child(name, defaults)))];
    }

    // It is stored. If this text changed, every target would look new, and would lose its links.
    private static string FingerprintOf(TargetKind kind, Uri url)
    {
        var server = $"{kind.Name} {url.AbsoluteUri.TrimEnd('/')}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(server)));
    }
}
