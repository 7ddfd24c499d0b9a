using Dtr.Core.Imports;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;

namespace Dtr.Protocol.Imports;

/// <summary>Sources and their facts, to and from Protobuf.</summary>
internal static class ImportMapping
{
    public static Wire.Source ToWire(this SourceImport import)
    {
        var wire = new Wire.Source
        {
            Name = import.Source,
            IsLog = import.Kind == SourceKind.ActionLog,
            AsOf = import.AsOf.UtcTicks,
            Run = import.Run,
            Finished = import.Finished,
            Rows = import.Rows,
            Rejected = import.Rejected,
        };
        if (import.ImportedAt is { } importedAt)
        {
            wire.ImportedAt = importedAt.UtcTicks;
        }

        return wire;
    }

    public static SourceImport ToModel(this Wire.Source wire)
    {
        var kind = wire.IsLog ? SourceKind.ActionLog : SourceKind.Roster;
        return new SourceImport(wire.Name, kind, WireValues.Time(wire.AsOf), wire.Run)
        {
            Finished = wire.Finished,
            ImportedAt = WireValues.OptionalTime(wire.HasImportedAt, wire.ImportedAt),
            Rows = wire.Rows,
            Rejected = wire.Rejected,
        };
    }

    public static Wire.SourceReply ToWire(this SourceState state) =>
        new()
        {
            Source = state.LastImport?.ToWire(),
            GuardPercent = state.Guard.Percent,
            GuardPeople = state.Guard.People,
            Memory = state.Memory.ToWire(),
            Approval = state.Approval?.ToWire(),
        };

    public static SourceState ToModel(this Wire.SourceReply wire) =>
        new(wire.Source?.ToModel(), new MassChangeGuard(wire.GuardPercent, wire.GuardPeople))
        {
            Memory = wire.Memory?.ToModel() ?? SourceMemory.None,
            Approval = wire.Approval?.ToModel(),
            KeepsLog = wire.Memory is not null,
        };

    public static Wire.FactsPage ToWire(this Page<SubjectFacts> page) =>
        new() { Subjects = { page.Items.Select(ToWire) }, More = page.Next is not null };

    public static Page<SubjectFacts> ToModel(this Wire.FactsPage wire) =>
        new([.. wire.Subjects.Select(ToModel)], wire.More ? wire.Subjects[^1].Subject : null);

    private static Wire.SubjectFacts ToWire(SubjectFacts facts) =>
        new()
        {
            Subject = facts.Subject,
            SetAside = facts.IsSetAside,
            Winners = { facts.Winners.Select(winner => winner.ToWire(withSubject: false)) },
        };

    private static SubjectFacts ToModel(Wire.SubjectFacts wire) =>
        new(wire.Subject, [.. wire.Winners.Select(winner => winner.ToModel(wire.Subject))])
        {
            IsSetAside = wire.SetAside,
        };
}
