using Dtr.Benchmarks.Contenders;

namespace Dtr.Benchmarks.Measures;

/// <summary>What must not get slower, in the current build and the last release by turns.</summary>
internal static class AgainstRelease
{
    public static async Task RunAsync(Report report)
    {
        var release = await Build.LastReleaseAsync();
        string[] times =
        [
            "100,000 rows, first",
            "100,000 rows, unchanged",
            "200 exits over 10 s, due to disabled, p50",
            "200 exits over 10 s, due to disabled, p99",
        ];
        foreach (var figure in times)
        {
            report.Ratio(figure, release.Prefix + figure, "1x or less");
        }

        await report.RepeatAsync(async () =>
        {
            foreach (var build in new[] { release, Build.Current })
            {
                await ImportFile.ImportTwiceAsync(report, build, rows: 100_000);
                await ScimDelivery.RunOnceAsync(report, build);
            }
        });
    }
}
