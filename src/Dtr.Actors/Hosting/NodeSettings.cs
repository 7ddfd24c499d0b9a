using Dtr.Provisioning.Settings;
using Dtr.Settings;

namespace Dtr.Actors.Hosting;

/// <summary>The engine's settings under <c>dtr</c>. hocon/dtr.conf explains each.</summary>
internal sealed record NodeSettings(
    TimeSpan PassivateAfter,
    TimeSpan WakeAhead,
    int MaxWoken,
    int MaxSubjectsInFlight,
    int MaxProjectorBacklog,
    MassChangeGuard Guard,
    IReadOnlyList<TargetSettings> Targets
)
{
    public static NodeSettings Read(Section dtr) =>
        new(
            dtr.Duration("passivate-after"),
            dtr.Duration("wake-ahead"),
            dtr.Number("max-woken", least: 1),
            dtr.Number("max-subjects-in-flight", least: 1),
            dtr.Number("max-projector-backlog", least: 1),
            new(
                dtr.Child("guard").Number("percent", least: 0, most: 100),
                dtr.Child("guard").Number("people", least: 0)
            ),
            TargetSettings.ReadAll(dtr)
        );
}
