namespace Dtr.Cli.Shell;

/// <summary>The exit codes. Scripts depend on their numbers.</summary>
internal enum Exit
{
    Done = 0,

    /// <summary>Some records were rejected, there is no such subject, or a check found something wrong.</summary>
    Partial = 1,

    /// <summary>A flag, a file or a setting is wrong.</summary>
    Usage = 2,

    /// <summary>No node answered in time, or the one that did is not ready.</summary>
    NoNode = 3,

    /// <summary>A guard stopped the change.</summary>
    Guarded = 4,

    /// <summary>A node stopped without being asked to. Its supervisor should start it again.</summary>
    Downed = 5,

    /// <summary>A fault in dtr itself.</summary>
    Bug = 70,
}
