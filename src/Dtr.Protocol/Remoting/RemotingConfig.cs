using Akka.Configuration;

namespace Dtr.Protocol.Remoting;

/// <summary>The files of hocon/ that set up remoting. They are embedded at build.</summary>
internal static class RemotingConfig
{
    /// <summary>For nodes and clients alike.</summary>
    public static Config Shared => Embedded("remoting.conf");

    public static Config Client => Embedded("client.conf");

    /// <summary>Added when a node or a client has certificates.</summary>
    public static Config Tls => Embedded("tls.conf");

    private static Config Embedded(string name) =>
        ConfigurationFactory.FromResource(name, typeof(RemotingConfig).Assembly);
}
