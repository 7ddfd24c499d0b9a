using System.Text.RegularExpressions;
using Dtr.Harness.Processes;

namespace Dtr.Tests.Architecture;

public class NamespaceTests
{
    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    public void Namespaces_follow_folders_except_that_public_types_keep_their_librarys(string top)
    {
        var root = $"{Shell.Root}/{top}";
        var projects = Directory.GetDirectories(root, "Dtr.*");
        var files = projects.SelectMany(project => Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories));
        Assert.NotEmpty(files);
        Assert.All(files, file => AssertNamespace(root, file));
    }

    private static void AssertNamespace(string root, string file)
    {
        var text = File.ReadAllText(file);
        var declared = Regex.Match(text, @"(?m)^namespace (.+);");
        if (!declared.Success)
        {
            Assert.Equal("Program.cs", Path.GetFileName(file));
            return;
        }

        var folders = Path.GetRelativePath(root, Path.GetDirectoryName(file)).Split(Path.DirectorySeparatorChar);
        var isLibrary = File.Exists($"{root}/{folders[0]}/PublicAPI.Shipped.txt");
        var isReleased = isLibrary && Regex.IsMatch(text, "(?m)^public ");
        Assert.Equal(isReleased ? folders[0] : string.Join('.', folders), declared.Groups[1].Value);
    }
}
