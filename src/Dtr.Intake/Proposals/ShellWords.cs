namespace Dtr.Intake.Proposals;

internal static class ShellWords
{
    /// <summary>The text as one argument of a command that is shown to be copied.</summary>
    public static string Quote(string text)
    {
        var isPlain = text.All(unit => char.IsLetterOrDigit(unit) || "/._-=:".Contains(unit));
        if (isPlain)
        {
            return text;
        }

        return OperatingSystem.IsWindows()
            ? $"\"{text}\""
            : $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
