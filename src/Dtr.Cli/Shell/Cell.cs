namespace Dtr.Cli.Shell;

/// <summary>A piece of a line, in one tone.</summary>
internal readonly record struct Cell(string Text, Tone Tone = Tone.Plain)
{
    public static implicit operator Cell(string text) => new(text);
}
