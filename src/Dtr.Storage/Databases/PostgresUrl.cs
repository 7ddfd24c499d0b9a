using Npgsql;

namespace Dtr.Storage.Databases;

/// <summary>Turns what <c>--database</c> was given into Npgsql's settings.</summary>
internal static class PostgresUrl
{
    // A frozen node must not keep its locks.
    private const string LockOptions = "-c idle_in_transaction_session_timeout=6s";

    // These suit tables that are read by key and grow faster than their statistics.
    private const string PlannerOptions =
        "-c jit=off -c enable_seqscan=off -c enable_hashjoin=off -c enable_mergejoin=off";

    /// <summary>
    /// Takes <c>postgres://…</c> or an Npgsql string. No message repeats the text, since it may hold a password.
    /// </summary>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var settings = IsUrl(text) ? FromUrl(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
            ArgumentException.ThrowIfNullOrEmpty(settings.Host);
            AddDefaults(settings);
            return settings;
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new DtrException(
                "--database is not postgres://USER@HOST:PORT/NAME or an Npgsql string like "
                    + "Host=db;Username=dtr;Database=dtr, or it has an unknown option. "
                    + "In a URL, percent-encode the password."
            );
        }
    }

    private static bool IsUrl(string text) =>
        text.StartsWith("postgres://", StringComparison.Ordinal)
        || text.StartsWith("postgresql://", StringComparison.Ordinal);

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Username = credentials[0] is "" ? null : credentials[0],
            Password = credentials.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        foreach (var option in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = option.Split('=', 2);
            var name = parts[0];
            var value = Uri.UnescapeDataString(parts.ElementAtOrDefault(1) ?? "");

            // Npgsql spells verify-full without its hyphen.
            settings[NpgsqlKeyOf(name)] = name == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
        }

        return settings;
    }

    private static string NpgsqlKeyOf(string libpqName) =>
        libpqName switch
        {
            "sslmode" => "SSL Mode",
            "sslrootcert" => "Root Certificate",
            "sslcert" => "SSL Certificate",
            "sslkey" => "SSL Key",
            "connect_timeout" => "Timeout",
            "user" => "Username",
            _ => Uri.UnescapeDataString(libpqName).Replace('_', ' '),
        };

    private static void AddDefaults(NpgsqlConnectionStringBuilder settings)
    {
        SetUnlessGiven(settings, "Application Name", "dtr");
        SetUnlessGiven(settings, "Timeout", 5);
        SetUnlessGiven(settings, "Command Timeout", 15);
        SetUnlessGiven(settings, "Maximum Pool Size", 20);
        SetUnlessGiven(settings, "No Reset On Close", true);
        SetUnlessGiven(settings, "GSS Encryption Mode", "Disable");

        // The user's own options come last, so they win.
        settings.Options = $"{LockOptions} {PlannerOptions} {settings.Options}".TrimEnd();
    }

    private static void SetUnlessGiven(NpgsqlConnectionStringBuilder settings, string key, object value)
    {
        if (!settings.ShouldSerialize(key))
        {
            settings[key] = value;
        }
    }
}
