using Npgsql;

namespace Dtr.Storage.Databases;

internal static class PostgresUrl
{
    // A frozen node must not keep its locks. The planner settings suit tables that are read by key and grow faster than their statistics.
    private const string SessionOptions =
        "-c idle_in_transaction_session_timeout=6s -c jit=off -c enable_seqscan=off -c enable_hashjoin=off -c enable_mergejoin=off";

    /// <summary>Takes <c>postgres://…</c> or an Npgsql string. No message repeats the text, since it may hold a password.</summary>
    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var settings =
                text.StartsWith("postgres://", StringComparison.Ordinal)
                || text.StartsWith("postgresql://", StringComparison.Ordinal)
                    ? FromUrl(new(text))
                    : new(text);
            ArgumentException.ThrowIfNullOrEmpty(settings.Host);
            SetUnlessGiven(settings, "Application Name", "dtr");
            SetUnlessGiven(settings, "Timeout", 5);
            SetUnlessGiven(settings, "Command Timeout", 15);
            SetUnlessGiven(settings, "Maximum Pool Size", 20);
            SetUnlessGiven(settings, "No Reset On Close", true);
            SetUnlessGiven(settings, "GSS Encryption Mode", "Disable");
            settings.Options = $"{SessionOptions} {settings.Options}".TrimEnd();
            return settings;
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new DtrException(
                "--database is not postgres://USER@HOST:PORT/NAME or an Npgsql string like Host=db;Username=dtr;Database=dtr, or it has an unknown option. In a URL, percent-encode the password."
            );
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Username = user[0] is "" ? null : user[0],
            Password = user.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        foreach (
            var option in url
                .Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            var value = Uri.UnescapeDataString(option.ElementAtOrDefault(1) ?? "");
            (string Key, string Value) setting = option[0] switch
            {
                "sslmode" => ("SSL Mode", value.Replace("-", "", StringComparison.Ordinal)),
                "sslrootcert" => ("Root Certificate", value),
                "sslcert" => ("SSL Certificate", value),
                "sslkey" => ("SSL Key", value),
                "connect_timeout" => ("Timeout", value),
                "user" => ("Username", value),
                var other => (Uri.UnescapeDataString(other).Replace('_', ' '), value),
            };
            settings[setting.Key] = setting.Value;
        }

        return settings;
    }

    private static void SetUnlessGiven(NpgsqlConnectionStringBuilder settings, string key, object value)
    {
        if (!settings.ShouldSerialize(key))
        {
            settings[key] = value;
        }
    }
}
