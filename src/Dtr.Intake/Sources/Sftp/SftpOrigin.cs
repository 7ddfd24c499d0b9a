using System.Text.RegularExpressions;
using Dtr.Settings;

namespace Dtr.Intake.Sources.Sftp;

/// <summary>Files in a folder of an SFTP server.</summary>
internal sealed partial class SftpOrigin(string description, SftpServer server, FilePattern pattern) : IOrigin
{
    private const int DefaultPort = 22;
    private const string Home = "/~/";

    public string Description => description;

    public static SftpOrigin Read(Section source, string from)
    {
        // Uri would take a ? in the file's name for the start of a query.
        var parts = Form().Match(from);
        if (!parts.Success || !Uri.TryCreate($"sftp://{parts.Groups["host"].Value}", UriKind.Absolute, out var address))
        {
            throw source.Invalid("from", "must be like sftp://user@host/folder/hr-*.csv, with no password in it");
        }

        var path = Uri.UnescapeDataString(parts.Groups["path"].Value);
        var isInHome = path.StartsWith(Home, StringComparison.Ordinal);
        var pattern = FilePattern.Read(source, isInHome ? $"./{path[Home.Length..]}" : path);
        var login = SftpLogin.Read(source, Uri.UnescapeDataString(parts.Groups["user"].Value));
        var pins = HostKeys.ReadPins(source);
        var server = new SftpServer(address.IdnHost, address.Port < 0 ? DefaultPort : address.Port, login, pins);
        if (pins.Count == 0)
        {
            throw source.Invalid(
                "host-key",
                $"is missing, so DTR cannot tell the server from another. {server.Probe()}"
            );
        }

        return new SftpOrigin(from, server, pattern);
    }

    public IOriginReader CreateReader(FetchLimits limits, TimeProvider clock) => new SftpReader(server, pattern);

    [GeneratedRegex(@"^sftp://(?<user>[^/:]+)@(?<host>[^/@?#]+)(?<path>/.*)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
