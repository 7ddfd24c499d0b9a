using Akka.Configuration;
using Dtr.Harness.Processes;
using Dtr.Settings;

namespace Dtr.Tests.Imports;

public class HoconTests
{
    [Theory]
    [InlineData("end = [A]\nend = ${end} [B]", "A|B")]
    [InlineData("end = ${?end} [A]\nend += B", "A|B")]
    [InlineData("end = [${?x}, ${y.z} C]\nx = A\ny { z = B }", "A|B C")]
    [InlineData("end = [A]\nend = [\"A\"]", "A")]
    [InlineData("end = Last Day // why", "Last Day")]
    [InlineData("{ \"end\":\n  [\n \"A\",\n \"\\u0042\",\n ] }", "A|B")]
    [InlineData("x { a = 1 }, y { b = 2 } end = [null]", "null")]
    [InlineData("end = []", "")]
    public void A_list_may_be_built_in_the_ways_that_hocon_has(string text, string items) =>
        Assert.Equal(items, string.Join('|', Mapping(text).List("end")));

    [Theory]
    [InlineData("end = A\n\nend = B", "lines 1 and 3: \"end\" is given twice")]
    [InlineData("end = [A], end = [B]", "line 1: \"end\" is given twice")]
    [InlineData("x { a = 1 }\nx.a = 2", "lines 1 and 2: \"x.a\" is given twice")]
    [InlineData("x { a = 1 }\nx = 2", "\"x\" is given twice")]
    [InlineData("y { a = 1 }\nx = ${y}\nx.a = 2", "lines 2 and 3: \"x.a\" is given twice")]
    [InlineData("end = [${?X}]", "line 1: \"end\" has a ${…} that names nothing")]
    [InlineData("end = ${end} [A]", "names nothing")]
    [InlineData("a = ${b}\nb = ${a}", "depends on itself")]
    [InlineData("a { b = ${a} }", "depends on itself")]
    [InlineData("end = [A] B", "mixes text, lists or objects")]
    [InlineData("end = A\nend += B", "is not a list")]
    [InlineData("end = [{ value = A }]", "end must be a list of single values")]
    [InlineData("end = [A, [B]]", "end must be a list of single values")]
    [InlineData("end = [A,,B]", "line 1 is not valid HOCON near \"end\"")]
    [InlineData("end = [A:B]", "is not valid HOCON")]
    [InlineData("end = A start = B", "is not valid HOCON")]
    [InlineData("end A\nstart = B", "line 1: a setting is written as key = value")]
    [InlineData("{ end = A }\nstart = B", "line 2 is not valid HOCON")]
    [InlineData("end = A }", "this } closes nothing")]
    [InlineData("end = [A\n\n", "line 1: this [ is never closed")]
    [InlineData("end = \"A\nstart = \"B\"", "line 1: a quote is not closed")]
    [InlineData("end = “A”", "use straight quotes")]
    [InlineData("end = \"C:\\hr\"", "backslash")]
    [InlineData("end = https://hr.example", "put the URL in double quotes")]
    [InlineData("include \"other.conf\"", "include is not supported")]
    public void Nothing_in_a_mapping_is_dropped_in_silence(string text, string message) =>
        Assert.Contains(message, Refusal(text));

    [Fact]
    public void Objects_merge_without_changing_the_one_that_they_were_copied_from()
    {
        var root = Mapping("base { a = 1 }\nx = ${base} { b = 2 }\nx.c = 3");

        Assert.Equal(["a", "b", "c"], root.Child("x").Keys);
        Assert.Equal(["a"], root.Child("base").Keys);
    }

    [Fact]
    public void In_a_node_s_settings_the_last_value_counts() =>
        Assert.Equal("2", Hocon.Parse("f", "x { a = 1 }\nx.a = 2", RepeatedKeys.LastCounts).GetString("x.a"));

    [Fact]
    public void The_shipped_files_mean_what_they_mean_to_akka() =>
        Assert.All(Directory.GetFiles($"{Shell.Root}/hocon", "*.conf", SearchOption.AllDirectories), path =>
            Assert.Equal(
                ConfigurationFactory.ParseString(File.ReadAllText(path)).Root.ToString(),
                Hocon.Load(path).Root.ToString()
            )
        );

    [Fact]
    public void Depth_size_and_substitutions_have_limits()
    {
        using var scratch = new Scratch();
        var huge = scratch.Write("huge.conf", new string('#', Hocon.MostCharacters + 1));

        Assert.Contains("limit of 1 MiB", Assert.Throws<DtrException>(() => Hocon.Load(huge)).Message);
        Assert.Contains("limit of 64 levels", Refusal(Lines(200_000, _ => "a {")));
        Assert.Contains("limit of 64 levels", Refusal("a = " + new string('[', 200_000)));
        Assert.Contains("limit of 64 levels", Refusal(Lines(200_000, _ => "a.").Replace("\n", "") + "a = 1"));
        Assert.Contains("limit of 1 MiB", Refusal("a0 = x\n" + Lines(60, i => $"a{i + 1} = ${{a{i}}}${{a{i}}}")));
        Assert.Contains("or 64 levels", Refusal("a0 = x\n" + Lines(1000, i => $"a{i + 1} = [${{a{i}}}]")));
        Assert.Contains("too many substitutions", Refusal(Lines(20_000, i => $"a{i} = ${{a{i + 1}}}")));

        static string Lines(int count, Func<int, string> line) =>
            string.Join('\n', Enumerable.Range(0, count).Select(line));
    }

    private static Section Mapping(string text) => Section.Root(Hocon.Parse("map.conf", text, RepeatedKeys.Refused));

    private static string Refusal(string text) => Assert.Throws<DtrException>(() => Mapping(text).List("end")).Message;
}
