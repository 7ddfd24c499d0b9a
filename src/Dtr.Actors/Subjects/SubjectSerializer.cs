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

/// <summary>Journal entries, and commands and replies between nodes. Its id and the manifest "entry" are on disk.</summary>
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

    protected override IMessage Encode(object message) =>
        message switch
        {
            Entry entry => entry.ToWire(),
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
            SetHold { Order: var order } => new()
            {
                Hold = new()
                {
                    Id = order.Id,
                    By = order.By,
                    Holds = order.Holds,
                    Reason = order.Reason ?? "",
                },
            },
            Rewind rewind => new() { RewindBy = rewind.By },
            Wake wake => new() { WakeFor = wake.DueAt.UtcTicks },
            _ => throw Unlisted(command),
        };
        (wire.Subject, wire.Ticket) = (command.Subject, command.Ticket);
        return wire;
    }

    private static SubjectCommand? ToModel(Wire.SubjectCommand wire) =>
        wire switch
        {
            { Submit: { } submission } => new Submit(wire.Subject, submission.ToModel(wire.Subject))
            {
                Ticket = wire.Ticket,
            },
            { Hold: { } hold } => new SetHold(
                wire.Subject,
                new(hold.Id, hold.By, hold.Holds, hold.Reason is "" ? null : hold.Reason)
            )
            {
                Ticket = wire.Ticket,
            },
            { HasRewindBy: true } => new Rewind(wire.Subject, wire.RewindBy) { Ticket = wire.Ticket },
            { HasWakeFor: true } => new Wake(wire.Subject, Instants.FromTicks(wire.WakeFor)),
            _ => null,
        };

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
