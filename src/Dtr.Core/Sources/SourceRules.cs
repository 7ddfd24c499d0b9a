using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Operations;

namespace Dtr.Core.Sources;

/// <summary>When a source that the node runs needs attention, apart from what its newest run says.</summary>
internal static class SourceRules
{
    /// <param name="last">Null if the source has never been imported.</param>
    public static IEnumerable<HealthProblem> ProblemsOf(
        ConfiguredSource source,
        SourceWatch watch,
        SourceImport? last,
        DateTimeOffset now
    )
    {
        var name = Text.Quote(source.Source);
        if (watch.Trouble is { } trouble)
        {
            yield return Problem($"the source {name} is failing", $"The source {name} is failing. {trouble}");
        }

        var newest = last?.AsOf ?? watch.Since;
        if (now - newest > source.QuietAfter)
        {
            yield return Problem(
                $"the source {name} has gone quiet",
                $"The source {name} has gone quiet: {Silence(watch, last)}. "
                    + "People who have left since then still have access. "
                    + "Check the job that exports it, or raise its quiet-after."
            );
        }
    }

    private static string Silence(SourceWatch watch, SourceImport? last)
    {
        if (last is null)
        {
            return $"nothing has been imported since it was set up at {Instants.Readable(watch.Since)}";
        }

        var age = $"its last import is as of {Instants.Readable(last.AsOf)}";
        return watch.RepeatedAt > last.AsOf ? $"{age}, and it keeps giving one stale file" : age;
    }

    private static HealthProblem Problem(string title, string message) =>
        new(ProblemKind.SourceNeedsAttention, message) { Title = title };
}
