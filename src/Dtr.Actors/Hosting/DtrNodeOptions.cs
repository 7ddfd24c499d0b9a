namespace Dtr.Actors;

/// <summary>The flags of <c>dtr serve</c>.</summary>
public sealed record DtrNodeOptions
{
    /// <summary>The folder of the embedded SQLite database. By default <c>dtr-data</c>.</summary>
    public string? DataFolder { get; init; }

    /// <summary>The <c>HOST:PORT</c> that remoting binds.</summary>
    public string Listen { get; init; } = NodeAddress.Default;

    /// <summary>A HOCON file with settings under <c>dtr</c>, and perhaps under <c>akka</c>.</summary>
    public string? ConfigFile { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;
}
