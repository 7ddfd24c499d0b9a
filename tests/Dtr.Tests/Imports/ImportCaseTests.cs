using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Dtr.Harness.Processes;
using Tomlyn;

namespace Dtr.Tests.Imports;

/// <summary>Runs the series of exports in tests/cases/imports-*.toml. The README there explains their form.</summary>
public class ImportCaseTests
{
    private static readonly Dictionary<string, ImportCase> Cases = Directory
        .GetFiles(Case(""), "imports-*.toml")
        .SelectMany(Load)
        .ToDictionary(item => item.Name);

    public static TheoryData<string> Names => [.. Cases.Keys.Order()];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_series_of_exports_has_its_right_result(string name)
    {
        using var scratch = new Scratch();
        var store = new MemoryStore();
        var item = Cases[name];
        Imported last = null;
        foreach (var step in item.Step)
        {
            var map = step.Map is null ? null : scratch.Write("map.conf", step.Map);
            last = await store.ImportAsync(
                BytesOf(step),
                $"--as-of {step.AsOf} {step.Flags ?? item.Flags} {step.More}",
                map
            );
            Assert.True(
                step.Exit.Contains(last.Exit),
                $"The export of {step.AsOf} exits with {last.Exit}: {last.Output}"
            );
            AssertOutput(step, last.Output);
        }

        foreach (var expected in item.Expect.Where(expected => expected.IfExit?.Contains(last.Exit) != false))
        {
            AssertOutput(expected, last.Output);
            AssertStates(expected, store.StatesAt(Time(expected.At)));
        }
    }

    private static List<ImportCase> Load(string path)
    {
        var options = new TomlSerializerOptions { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };
        return TomlSerializer.Deserialize<CaseFile>(File.ReadAllText(path), options).Case;
    }

    private static byte[] BytesOf(Step step)
    {
        if (step.Path is not null)
        {
            return File.ReadAllBytes(Case(step.Path));
        }

        var text = Regex.Replace(step.File, @"^(\d+)\.\.(\d+): (.*)$", Repeat, RegexOptions.Multiline);
        return Encoding.UTF8.GetBytes(step.Newline ? text : text.TrimEnd('\n'));

        static string Repeat(Match line)
        {
            var first = int.Parse(line.Groups[1].Value);
            var numbers = Enumerable.Range(first, int.Parse(line.Groups[2].Value) - first + 1);
            return string.Join('\n', numbers.Select(number => line.Groups[3].Value.Replace("{i}", $"{number}")));
        }
    }

    private static void AssertOutput(Sayings expected, string output)
    {
        expected.Says.ForEach(pattern => Assert.Matches($"(?i){pattern}", output));
        expected.SaysNot.ForEach(pattern => Assert.DoesNotMatch($"(?i){pattern}", output));
    }

    private static void AssertStates(Expectation expected, Dictionary<string, SubjectState> states)
    {
        if (expected.CountActive is { } count)
        {
            Assert.Equal(count, states.Values.Count(state => state.Active));
        }

        if (expected.Subject is null)
        {
            return;
        }

        Assert.Equal(expected.Exists, states.TryGetValue(expected.Subject, out var found));
        if (expected.Active is { } active)
        {
            Assert.Equal(active, found.Active);
        }

        Assert.All(expected.Attributes, pair => Assert.Equal(pair.Value, found.Attributes[pair.Key] ?? ""));
    }

    public sealed class CaseFile
    {
        public List<ImportCase> Case { get; set; }
    }

    public sealed class ImportCase
    {
        public string Name { get; set; }

        public string Flags { get; set; }

        public List<Step> Step { get; set; }

        public List<Expectation> Expect { get; set; } = [];
    }

    public class Sayings
    {
        public List<string> Says { get; set; } = [];

        public List<string> SaysNot { get; set; } = [];
    }

    public sealed class Step : Sayings
    {
        public string AsOf { get; set; }

        public string File { get; set; }

        public bool Newline { get; set; } = true;

        public string Path { get; set; }

        public string Map { get; set; }

        public string Flags { get; set; }

        public string More { get; set; }

        public int[] Exit { get; set; } = [0];
    }

    public sealed class Expectation : Sayings
    {
        public int[] IfExit { get; set; }

        public string At { get; set; } = "2025-01-01";

        public string Subject { get; set; }

        public bool Exists { get; set; } = true;

        public bool? Active { get; set; }

        public int? CountActive { get; set; }

        public Dictionary<string, string> Attributes { get; set; } = [];
    }
}
