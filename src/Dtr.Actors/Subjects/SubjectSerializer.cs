using Akka.Actor;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Subjects;

/// <summary>
/// Journal entries, and commands and replies between nodes. Its id and the manifest "entry" are on disk.
/// </summary>
internal sealed class SubjectSerializer(ExtendedActorSystem system) : ManifestSerializer(system)
{
    public override int Identifier => 4054;

    public override string Manifest(object o) =>
        o switch
        {
            Entry => "entry",
            SubjectCommand => "subject-command",
            SubjectReply => "subject-reply",
            _ => throw Unlisted(o),
        };

    public override byte[] ToBinary(object obj) =>
        obj is Entry entry ? EntryChecksum.Encode(entry.ToWire()) : base.ToBinary(obj);

    protected override IMessage Encode(object message) =>
        message switch
        {
            SubjectCommand command => ToWire(command),
            SubjectReply reply => ToWire(reply),
            _ => throw Unlisted(message),
        };

    protected override object? Decode(byte[] bytes, string manifest) =>
        manifest switch
        {
            "entry" => Wire.Entry.Parser.ParseFrom(bytes).ToModel(),
            "subject-command" => ToModel(Wire.SubjectCommand.Parser.ParseFrom(bytes)),
            "subject-reply" => ToModel(Wire.SubjectReply.Parser.ParseFrom(bytes)),
            _ => null,
        };

    private static Wire.SubjectCommand ToWire(SubjectCommand command)
    {
        Wire.SubjectCommand wire = command switch
        {
            Submit submit => new() { Submit = submit.Submission.ToWire() },
            SetHold hold => new() { Hold = ToWire(hold.Order) },
            HoldSetAside hold => new() { HoldSetAside = ToWire(hold.Order), LastInFeed = hold.LastInFeed?.ToWire() },
            MendSubject mend => new() { Mend = ToWire(mend.Order), LastInFeed = mend.LastInFeed?.ToWire() },
            Rewind rewind => new() { RewindBy = rewind.By },
            Wake wake => new() { WakeFor = wake.DueAt.UtcTicks },
            _ => throw Unlisted(command),
        };
        wire.Subject = command.Subject;
        wire.Ticket = command.Ticket;
        return wire;
    }

    private static Wire.HoldCommand ToWire(HoldOrder order) =>
        new()
        {
            Id = order.Id,
            By = order.By,
            Holds = order.Holds,
            Reason = order.Reason ?? "",
        };

    private static Wire.MendCommand ToWire(MendOrder order) =>
        new()
        {
            Id = order.Id,
            By = order.By,
            Discards = order.Discards,
            KnownSchedule = { order.KnownSchedule.Select(action => action.ToWire()) },
        };

    private static SubjectCommand? ToModel(Wire.SubjectCommand wire)
    {
        SubjectCommand? command = wire switch
        {
            { Submit: { } submission } => new Submit(wire.Subject, submission.ToModel(wire.Subject)),
            { Hold: { } hold } => new SetHold(wire.Subject, ToModel(hold)),
            { HoldSetAside: { } hold } => new HoldSetAside(wire.Subject, ToModel(hold), wire.LastInFeed?.ToModel()),
            { Mend: { } mend } => new MendSubject(wire.Subject, ToModel(mend), wire.LastInFeed?.ToModel()),
            { HasRewindBy: true } => new Rewind(wire.Subject, wire.RewindBy),
            { HasWakeFor: true } => new Wake(wire.Subject, Instants.FromTicks(wire.WakeFor)),
            _ => null,
        };
        return command is null ? null : command with { Ticket = wire.Ticket };
    }

    private static MendOrder ToModel(Wire.MendCommand wire) =>
        new(wire.Id, wire.By, wire.Discards)
        {
            KnownSchedule = [.. wire.KnownSchedule.Select(action => action.ToModel(action.Subject))],
        };

    private static HoldOrder ToModel(Wire.HoldCommand wire) =>
        new(wire.Id, wire.By, wire.Holds, wire.Reason is "" ? null : wire.Reason);

    private static Wire.SubjectReply ToWire(SubjectReply reply) =>
        reply.Unavailable is { } reason
            ? new() { Ticket = reply.Ticket, Unavailable = reason }
            : new() { Ticket = reply.Ticket, Results = { reply.Results.Select(result => result.ToWire()) } };

    private static SubjectReply ToModel(Wire.SubjectReply wire) =>
        new(
            wire.Ticket,
            [.. wire.Results.Select(result => result.ToModel())],
            wire.HasUnavailable ? wire.Unavailable : null
        );
}
