using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace Dtr.Storage.Databases;

/// <summary>Turns what <c>--database</c> was given into Npgsql's settings.</summary>
internal static partial class PostgresUrl
{
    /// <summary>
    /// Takes <c>postgres://…</c> or an Npgsql string, with one host or several. No message repeats the text, since it
    /// may hold a password.
    /// </summary>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var url = UrlForm().Match(text);
            var settings = url.Success ? FromUrl(url) : new NpgsqlConnectionStringBuilder(text);
            AddDefaults(settings);
            RequirePrimary(settings);

            // Finds a bad host or port now.
            OnePerHost(settings);
            return settings;
        }
        catch (Exception fault)
            when (fault is ArgumentException or FormatException or OverflowException or KeyNotFoundException)
        {
            throw new DtrException(
                "--database is not postgres://USER@HOST:PORT/NAME or an Npgsql string like "
                    + "Host=db;Username=dtr;Database=dtr, or it has an unknown option. "
                    + "In a URL, percent-encode the password."
            );
        }
    }

    public static List<NpgsqlConnectionStringBuilder> OnePerHost(NpgsqlConnectionStringBuilder settings)
    {
        ArgumentException.ThrowIfNullOrEmpty(settings.Host);
        var hosts = settings.Host.Split(',', StringSplitOptions.TrimEntries);
        return [.. hosts.Select(host => WithHost(settings, host))];
    }

    public static string AddressOf(NpgsqlConnectionStringBuilder single) => $"{Bracketed(single.Host)}:{single.Port}";

    private static string? Bracketed(string? host) =>
        Uri.CheckHostName(host) == UriHostNameType.IPv6 && host is not ['[', ..] ? $"[{host}]" : host;

    private static NpgsqlConnectionStringBuilder WithHost(NpgsqlConnectionStringBuilder settings, string hostAndPort)
    {
        ArgumentException.ThrowIfNullOrEmpty(hostAndPort);
        var single = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Host = hostAndPort };

        // The name of a Unix socket, and an IPv6 address without brackets, stay as they are.
        var match = HostForm().Match(hostAndPort);
        if (match.Success)
        {
            single.Host = match.Groups["host"].Value;
            if (match.Groups["port"].Success)
            {
                single.Port = ushort.Parse(match.Groups["port"].Value, NumberStyles.None, CultureInfo.InvariantCulture);
            }
        }

        return single;
    }

    // System.Uri takes only one host, so it is given the first, and the list is kept apart.
    private static NpgsqlConnectionStringBuilder FromUrl(Match match)
    {
        var hosts = match.Groups["hosts"].Value.Split(',');
        var urls = Array.ConvertAll(hosts, host => new Uri($"{match.Groups["start"]}{host}{match.Groups["rest"]}"));
        var url = urls[0];
        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = urls.Length == 1 ? url.IdnHost : string.Join(',', urls.Select(ListEntryOf)),
            Port = urls.Length == 1 && url.Port >= 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = credentials[0] is "" ? null : credentials[0],
            Password = credentials.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        string[]? ports = null;
        foreach (var option in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = option.Split('=', 2);
            var name = parts[0];
            var value = Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? "");
            if (name == "port" && value.Contains(','))
            {
                ports = value.Split(',');
                continue;
            }

            // Npgsql spells verify-full without its hyphen.
            settings[NpgsqlKeyOf(name)] = name == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }

        if (ports is not null)
        {
            settings.Host = WithPorts(settings.Host, ports);
        }

        return settings;
    }

    private static string? ListEntryOf(Uri url) =>
        url.Port < 0 ? Bracketed(url.IdnHost) : $"{Bracketed(url.IdnHost)}:{url.Port}";

    // libpq's other way to give each host its port: host=a,b&port=1,2.
    private static string WithPorts(string? hostList, string[] ports)
    {
        var hosts = (hostList ?? "").Split(',');
        ArgumentOutOfRangeException.ThrowIfNotEqual(ports.Length, hosts.Length);
        return string.Join(',', hosts.Zip(ports, (host, port) => $"{Bracketed(host)}:{port}"));
    }

    private static string NpgsqlKeyOf(string libpqName) =>
        libpqName switch
        {
            "sslmode" => "SSL Mode",
            "sslrootcert" => "Root Certificate",
            "sslcert" => "SSL Certificate",
            "sslkey" => "SSL Key",
            "connect_timeout" => "Timeout",
            "target_session_attrs" => "Target Session Attributes",
            "user" => "Username",
            _ => Uri.UnescapeDataString(libpqName).Replace('_', ' '),
        };

    private static void AddDefaults(NpgsqlConnectionStringBuilder settings)
    {
        SetUnlessGiven(settings, "Application Name", "dtr");
        SetUnlessGiven(settings, "Timeout", 5);
        SetUnlessGiven(settings, "Command Timeout", 15);
        SetUnlessGiven(settings, "Maximum Pool Size", 20);
        SetUnlessGiven(settings, "GSS Encryption Mode", "Disable");

        // A reset would undo the setup of each session.
        settings.NoResetOnClose = true;
    }

    // Each session's setup refuses a server that takes no writes, whether one host is given or several.
    private static void RequirePrimary(NpgsqlConnectionStringBuilder settings)
    {
        var wanted = settings.TargetSessionAttributes;
        if (wanted is "standby" or "prefer-standby" or "read-only")
        {
            throw new DtrException(
                $"--database has target_session_attrs={wanted}, but a node must write. "
                    + "Give read-write, or leave it out."
            );
        }

        // Said outright, so that PGTARGETSESSIONATTRS does not count either.
        settings.TargetSessionAttributes = "any";
    }

    private static void SetUnlessGiven(NpgsqlConnectionStringBuilder settings, string key, object value)
    {
        if (!settings.ShouldSerialize(key))
        {
            settings[key] = value;
        }
    }

    [GeneratedRegex(
        @"^(?<start>postgres(?:ql)?://(?:[^/?#]*@)?)(?<hosts>[^/?#]*)(?<rest>.*)\z",
        RegexOptions.Singleline
    )]
    private static partial Regex UrlForm();

    [GeneratedRegex(@"^(?:\[(?<host>[^\]]+)\]|(?<host>[^:/@\[]+))(?::(?<port>[^:]*))?\z")]
    private static partial Regex HostForm();
}
