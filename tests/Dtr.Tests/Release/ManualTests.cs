using System.Text.RegularExpressions;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Release;

public class ManualTests
{
    private static readonly string[] Pages =
    [
        $"{Shell.Root}/README.md",
        .. Directory.GetFiles($"{Shell.Root}/docs", "*.md"),
    ];
    private static readonly string Manual = string.Concat(Pages.Select(File.ReadAllText));

    [Fact]
    public void Its_C_sharp_comes_from_the_samples() =>
        Assert.All(Found(Manual, "(?s)```csharp\n(.*?)```"), block => Assert.Contains(block, Sources("docs/samples")));

    [Fact]
    public void It_names_every_flag() =>
        Assert.All(
            Found(Sources("src/Dtr.Cli"), "(?:new|Text|Switch|Many)\\(\\s*\"(--[a-z-]+)\"")
                .Except(["--stop-with-stdin"]),
            flag => Assert.Matches($"{flag}(?![a-z-])", Manual)
        );

    [Fact]
    public void It_names_every_setting() =>
        Assert.All(
            Found(
                Sources("src"),
                "\\.(?:Optional|Required|Flag|Number|Duration|Choice<\\w+>|Child)\\(\"([a-z][a-z-]+)\""
            ),
            key => Assert.Contains(key, File.ReadAllText($"{Shell.Root}/docs/settings.md"))
        );

    [Fact]
    public void The_tests_that_it_cites_exist() =>
        Assert.All(Found(Manual, "`([A-Z][A-Za-z]*(?:_[A-Za-z0-9]*[a-z0-9][A-Za-z0-9]*|_[A-Z]+)*_[a-z]+)`"), test =>
            Assert.Contains($" {test}(", Sources("tests/Dtr.Tests"))
        );

    [Fact]
    public void Its_links_lead_somewhere() =>
        Assert.All(
            Pages.SelectMany(page =>
                Regex
                    .Matches(File.ReadAllText(page), @"\]\((?!http|#)([^)#]+)")
                    .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
            ),
            target => Assert.True(Path.Exists(target), target)
        );

    private static List<string> Found(string text, string pattern) =>
        Regex.Matches(text, pattern).Select(match => match.Groups[1].Value).Distinct().ToList() is [_, ..] found
            ? found
            : throw new InvalidOperationException($"Nothing matches {pattern}.");

    private static string Sources(string folder) =>
        string.Concat(
            Directory.GetFiles($"{Shell.Root}/{folder}", "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)
        );
}
