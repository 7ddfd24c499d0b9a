using System.IO.Enumeration;
using Dtr.Settings;

namespace Dtr.Intake.Sources;

/// <summary>A folder, and which of its files are exports.</summary>
/// <param name="Folder">Empty, or ends with a slash.</param>
/// <param name="Names">With <c>*</c> and <c>?</c> as wildcards.</param>
internal sealed record FilePattern(string Folder, string Names)
{
    private static readonly string[] TemporaryStarts = [".", "~$"];
    private static readonly string[] TemporaryEnds =
    [
        ".part",
        ".partial",
        ".filepart",
        ".tmp",
        ".temp",
        ".crdownload",
        "~",
    ];

    /// <param name="path">The path in the setting <c>from</c>. One that ends with a slash means every file there.</param>
    public static FilePattern Read(Section source, string path)
    {
        var names = Path.GetFileName(path);
        var folder = path[..^names.Length];
        if (folder.AsSpan().ContainsAny('*', '?') || names.AsSpan().ContainsAny('[', '{'))
        {
            throw source.Invalid("from", "may have only the wildcards * and ?, and only in the file's name");
        }

        return new FilePattern(folder, names is "" ? "*" : names);
    }

    public bool Matches(string name) =>
        FileSystemName.MatchesSimpleExpression(Names, name, ignoreCase: false) && !IsTemporary(name);

    private static bool IsTemporary(string name) =>
        TemporaryStarts.Any(start => name.StartsWith(start, StringComparison.Ordinal))
        || TemporaryEnds.Any(end => name.EndsWith(end, StringComparison.OrdinalIgnoreCase));
}
