namespace Dtr.Cli.Shell;

/// <summary>How text looks in a terminal. Each value is the ANSI code of its style or colour.</summary>
internal enum Tone
{
    Plain = 0,
    Strong = 1,
    Faint = 2,
    Bad = 31,
    Good = 32,
    Caution = 33,
    Future = 36,
}
