using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Protocol.Serialization;

namespace Dtr.Protocol.Accounts;

/// <summary>Syncs and the drift that they find, to and from Protobuf.</summary>
internal static class SyncMapping
{
    public static Wire.SyncJob ToWire(this SyncJob job)
    {
        var wire = new Wire.SyncJob
        {
            Id = job.Id,
            DryRun = job.DryRun,
            Done = job.Done,
            Stops = { job.Stops },
            Subjects = job.Subjects,
            Accounts = job.Accounts,
        };
        if (job.AllowDeactivations is { } deactivations)
        {
            wire.AllowDeactivations = deactivations;
        }

        if (job.AllowReactivations is { } reactivations)
        {
            wire.AllowReactivations = reactivations;
        }

        if (job.Failure is { } failure)
        {
            wire.Failure = failure;
        }

        return wire;
    }

    public static SyncJob ToModel(this Wire.SyncJob wire) =>
        new()
        {
            Id = wire.Id,
            DryRun = wire.DryRun,
            AllowDeactivations = wire.HasAllowDeactivations ? wire.AllowDeactivations : null,
            AllowReactivations = wire.HasAllowReactivations ? wire.AllowReactivations : null,
            Done = wire.Done,
            Failure = wire.HasFailure ? wire.Failure : null,
            Stops = [.. wire.Stops],
            Subjects = wire.Subjects,
            Accounts = wire.Accounts,
        };

    public static Wire.SyncPage ToWire(this SyncProgress progress) =>
        new()
        {
            Job = progress.Job.ToWire(),
            Drift = { progress.Drift.Items.Select(ToWire) },
            More = progress.Drift.Next is not null,
        };

    public static SyncProgress ToModel(this Wire.SyncPage wire)
    {
        var next = wire.More ? wire.Drift[^1].Subject : null;
        var drift = new Page<Drift>([.. wire.Drift.Select(ToModel)], next);
        return new SyncProgress(wire.Job.ToModel(), drift);
    }

    private static Wire.Drift ToWire(Drift drift) =>
        new()
        {
            Subject = drift.Subject,
            Action = drift.Action.Word(),
            Detail = drift.Detail,
        };

    private static Drift ToModel(Wire.Drift wire) =>
        new(wire.Subject, WireValues.Word<DriftAction>(wire.Action), wire.Detail);
}
