using Dtr.Protocol.Remoting;
using Dtr.Settings;

namespace Dtr.Actors;

/// <summary>The flags of <c>dtr serve</c>.</summary>
public sealed record DtrNodeOptions
{
    /// <summary>
    /// The folder of the embedded SQLite database. By default <c>dtr-data</c>, unless there is a <see
    /// cref="Database"/>.
    /// </summary>
    public string? DataFolder { get; init; }

    /// <summary>PostgreSQL, as <c>postgres://…</c> or an Npgsql connection string.</summary>
    public string? Database { get; init; }

    /// <summary>The <c>HOST:PORT</c> that remoting binds.</summary>
    public string Listen { get; init; } = NodeAddress.Default;

    /// <summary>The <c>HOST:PORT</c> that nodes and clients dial, if it is not <see cref="Listen"/>.</summary>
    public string? Advertise { get; init; }

    /// <summary>
    /// The cluster's nodes. A node starts a cluster only if this is empty or names it, and none is running.
    /// </summary>
    public IReadOnlyList<string> Join { get; init; } = [];

    /// <summary>A node's folder that <c>dtr certs</c> made. It turns on mutual TLS.</summary>
    public string? CertificateFolder { get; init; }

    /// <summary>
    /// Allows remoting off loopback without TLS. Anyone who can reach the port is then fully trusted.
    /// </summary>
    public bool Insecure { get; init; }

    /// <summary>A HOCON file with settings under <c>dtr</c>, and perhaps under <c>akka</c>.</summary>
    public string? ConfigFile { get; init; }

    /// <summary>Told now and then why the node can neither join nor start a cluster yet.</summary>
    internal Action<string>? OnWaiting { get; init; }

    /// <summary>Lets the host read its own settings under <c>dtr</c>, before unknown keys are refused.</summary>
    internal Action<Section>? ReadHostSettings { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Leaves out <see cref="Database"/>, which may hold a password.</summary>
    public override string ToString() => $"DtrNodeOptions {{ Listen = {Listen} }}";
}
