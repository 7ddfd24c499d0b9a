using Dtr.Actors;
using Dtr.Cli.Shell;
using Dtr.Protocol.Remoting;

namespace Dtr.Cli.Operations;

/// <summary>The flags of <c>dtr serve</c>, and the node's options that they stand for.</summary>
internal static class ServeFlags
{
    public static readonly Option<bool> Verbose = Flags.Switch("--verbose", "Log what Akka does, too");

    // For a parent process: when it dies, however it dies, the pipe closes.
    public static readonly Option<bool> StopWithInput = new("--stop-with-stdin") { Hidden = true };

    private const string DefaultHttp = "127.0.0.1:4080";

    private static readonly Option<string> Data = Flags.Text(
        "--data",
        "DIR",
        "The folder of the embedded SQLite database. Default: ./dtr-data"
    );

    private static readonly Option<string> Database = Flags.Text(
        "--database",
        "URL",
        "PostgreSQL, as postgres://USER@HOST/NAME or an Npgsql string. Default: DTR_DATABASE. "
            + "The password may be in PGPASSWORD"
    );

    private static readonly Option<string> Listen = Flags.Text(
        "--listen",
        "HOST:PORT",
        $"Where to take records and other nodes. Default: {NodeAddress.Default}"
    );

    private static readonly Option<string> Advertise = Flags.Text(
        "--advertise",
        "HOST:PORT",
        "The address that nodes and clients dial, if it is not that of --listen"
    );

    private static readonly Option<string> Join = Flags.Text(
        "--join",
        "HOST:PORT,…",
        "The cluster's nodes. Every node may be given the same list"
    );

    private static readonly Option<string> Http = Flags.Text(
        "--http",
        "HOST:PORT",
        $"Where to serve the API and the console. Off loopback it needs tokens. Default: {DefaultHttp}"
    );

    private static readonly Option<bool> Insecure = Flags.Switch(
        "--insecure",
        "Allow remoting off loopback without TLS"
    );

    private static readonly Option<string> Config = Flags.Text("--config", "FILE", "Settings, in HOCON");

    /// <summary>In the order in which --help lists them.</summary>
    public static IReadOnlyList<Option> All =>
        [Data, Database, Listen, Advertise, Join, Http, Flags.Certs, Insecure, Config, Verbose, StopWithInput];

    public static DtrNodeOptions NodeOptions(Invocation invocation) =>
        new()
        {
            DataFolder = invocation[Data],
            Database = DatabaseUrl(invocation),
            Listen = invocation[Listen] ?? NodeAddress.Default,
            Advertise = invocation[Advertise],
            Join = Invocation.Addresses(invocation[Join] ?? ""),
            CertificateFolder = invocation.CertificateFolder,
            Insecure = invocation[Insecure],
            ConfigFile = invocation[Config],
        };

    public static NodeAddress HttpAddress(Invocation invocation) =>
        NodeAddress.Parse(Http.Name, invocation[Http] ?? DefaultHttp);

    private static string? DatabaseUrl(Invocation invocation)
    {
        if (invocation[Database] is { } url)
        {
            return url;
        }

        // --data asks for SQLite, whatever the environment says.
        return invocation[Data] is null ? Environment.GetEnvironmentVariable("DTR_DATABASE") : null;
    }
}
