using Dtr.Core.Imports;

namespace Dtr.Actors.Health;

/// <summary>
/// What an operator's last command may just have changed. The status reads it anew, since the monitor's copy is up to a
/// second old.
/// </summary>
internal sealed record Readings(DateTimeOffset? WentBackAt, IReadOnlyList<ImportRun> OpenRuns, string? FiguresTrouble)
{
    public static Readings LastOf(NodeHealth health) =>
        new(health.Figures.WentBackAt, health.OpenRuns, health.FiguresTrouble);
}
