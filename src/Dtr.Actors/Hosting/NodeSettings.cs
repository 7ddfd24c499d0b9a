using Dtr.Intake.Sources;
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
    public IReadOnlyList<SourceSettings> Sources { get; init; } = [];

    public static NodeSettings Read(Section dtr) =>
        new(
            PassivateAfter: dtr.Duration("passivate-after"),
            WakeAhead: dtr.Duration("wake-ahead"),
            MaxWoken: dtr.Number("max-woken", least: 1),
            MaxSubjectsInFlight: dtr.Number("max-subjects-in-flight", least: 1),
            MaxProjectorBacklog: dtr.Number("max-projector-backlog", least: 1),
            Guard: ReadGuard(dtr.Child("guard")),
            Targets: TargetSettings.ReadAll(dtr)
        )
        {
            Sources = SourceSettings.ReadAll(dtr),
        };

    private static MassChangeGuard ReadGuard(Section guard) =>
        new(guard.Number("percent", least: 0, most: 100), guard.Number("people", least: 0));
}
