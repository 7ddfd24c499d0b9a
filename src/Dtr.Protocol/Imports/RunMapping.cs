using Dtr.Core.Imports;
using Dtr.Protocol.Serialization;

namespace Dtr.Protocol.Imports;

/// <summary>The log of imports, to and from Protobuf.</summary>
internal static class RunMapping
{
    public static Wire.ImportRun ToWire(this ImportRun run) =>
        new()
        {
            Id = run.Id ?? 0,
            Token = run.Token,
            Source = run.Source,
            AsOf = run.AsOf.UtcTicks,
            Outcome = (int)run.Outcome,
            By = run.By,
            At = run.At.UtcTicks,
            File = run.File,
            FileTime = run.FileTime?.UtcTicks ?? 0,
            Sha256 = run.Sha256,
            Cause = run.Cause ?? "",
            Approved = ToWire(run.Approved),
            Dismissed = ToWire(run.Dismissed),
            Rows = run.Rows,
            Rejected = run.Rejected,
            Missing = run.Missing,
            Changed = run.Changed,
            Records = run.Records,
            Applied = run.Applied,
            Deactivations = run.Deactivations,
            Reactivations = run.Reactivations,
            Activations = run.Activations,
            Clearings = run.Clearings,
            NeedAttention = run.NeedAttention,
        };

    public static ImportRun ToModel(this Wire.ImportRun wire) =>
        new()
        {
            Id = wire.Id == 0 ? null : wire.Id,
            Token = wire.Token,
            Source = wire.Source,
            AsOf = WireValues.Time(wire.AsOf),
            Outcome = (ImportOutcome)wire.Outcome,
            By = wire.By,
            At = WireValues.Time(wire.At),
            File = wire.File,
            FileTime = WireValues.OptionalTime(wire.FileTime != 0, wire.FileTime),
            Sha256 = wire.Sha256,
            Cause = wire.Cause is "" ? null : wire.Cause,
            Approved = ToModel(wire.Approved),
            Dismissed = ToModel(wire.Dismissed),
            Rows = wire.Rows,
            Rejected = wire.Rejected,
            Missing = wire.Missing,
            Changed = wire.Changed,
            Records = wire.Records,
            Applied = wire.Applied,
            Deactivations = wire.Deactivations,
            Reactivations = wire.Reactivations,
            Activations = wire.Activations,
            Clearings = wire.Clearings,
            NeedAttention = wire.NeedAttention,
        };

    public static Wire.RunDetails ToWire(this RunDetails details) =>
        new() { Run = details.Run.ToWire(), Lines = { details.Lines.Select(ToWire) } };

    public static RunDetails ToModel(this Wire.RunDetails wire) =>
        new(
            wire.Run?.ToModel() ?? throw new DtrException("The request names no run."),
            [.. wire.Lines.Select(ToModel)]
        );

    private static Wire.RunLine ToWire(RunLine line) =>
        new()
        {
            Kind = (int)line.Kind,
            Subject = line.Subject ?? "",
            Message = line.Message,
        };

    private static RunLine ToModel(Wire.RunLine wire) =>
        new((RunLineKind)wire.Kind, wire.Subject is "" ? null : wire.Subject, wire.Message);

    private static Wire.Signature? ToWire(Signature? signature) =>
        signature is null ? null : new Wire.Signature { By = signature.By, At = signature.At.UtcTicks };

    private static Signature? ToModel(Wire.Signature? wire) =>
        wire is null ? null : new Signature(wire.By, WireValues.Time(wire.At));
}
