namespace Dtr.Cli.Shell;

internal enum Exit
{
    Done = 0,

    /// <summary>Some records were rejected, there is no such subject, or verify found a difference.</summary>
    Partial = 1,
    Usage = 2,
    NoNode = 3,
    Guarded = 4,

    /// <summary>A node stopped without being asked to. Its supervisor should start it again.</summary>
    Downed = 5,
    Bug = 70,
}
