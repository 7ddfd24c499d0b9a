using Dtr.Settings;

namespace Dtr.Intake.Sources;

/// <param name="Settle">How long a file must stay unchanged to count as whole.</param>
/// <param name="Timeout">For one listing, or one file.</param>
internal sealed record FetchLimits(TimeSpan Settle, TimeSpan Timeout, int MostMegabytes)
{
    public const int MostFiles = 100_000;

    public long MostBytes => MostMegabytes * 1024L * 1024;

    /// <summary>Finishes a sentence about a file.</summary>
    public string TooLarge => $"is larger than the limit of {MostMegabytes} MB. If that is right, raise max-megabytes.";

    public static FetchLimits Read(Section source) =>
        new(
            source.Duration("settle"),
            source.Duration("timeout"),
            source.Number("max-megabytes", least: 1, most: 2000)
        );

    public static void RequireRoomForAnother(List<ListedFile> files)
    {
        if (files.Count >= MostFiles)
        {
            throw new DtrException($"More than {MostFiles:N0} files match. Move the old ones away.");
        }
    }
}
