using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Dtr.Settings;

namespace Dtr.Intake.Sources.Sftp;

/// <summary>Fingerprints of host keys, written as <c>ssh-keygen -l</c> writes them.</summary>
internal static partial class HostKeys
{
    public static string FingerprintOf(byte[] publicKey) =>
        $"SHA256:{Convert.ToBase64String(SHA256.HashData(publicKey)).TrimEnd('=')}";

    public static HashSet<string> ReadPins(Section source) =>
        [
            .. source
                .List("host-key")
                .Select(pin =>
                    Parse(pin)
                    ?? throw source.Invalid(
                        "host-key",
                        "must be a fingerprint like \"SHA256:…\", or a public key like \"ssh-ed25519 AAAA…\""
                    )
                ),
        ];

    /// <summary>The fingerprint of a fingerprint, or of a line of a .pub file or of known_hosts. Null for anything else.</summary>
    public static string? Parse(string pin)
    {
        if (Fingerprint().Match(pin) is { Success: true } fingerprint)
        {
            return fingerprint.Groups["print"].Value;
        }

        var key = PublicKey().Match(pin).Groups["key"].Value;
        var isKey = key is not "" && Base64.IsValid(key);
        return isKey ? FingerprintOf(Convert.FromBase64String(key)) : null;
    }

    [GeneratedRegex(@"(^|\s)(?<print>SHA256:[A-Za-z0-9+/]{43})=?(\s|$)")]
    private static partial Regex Fingerprint();

    [GeneratedRegex(@"(^|\s)(ssh|ecdsa)-\S+\s+(?<key>AAAA[A-Za-z0-9+/]+=*)(\s|$)")]
    private static partial Regex PublicKey();
}
