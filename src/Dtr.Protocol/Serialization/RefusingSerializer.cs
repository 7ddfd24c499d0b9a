using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Dtr.Protocol.Serialization;

/// <summary>
/// Takes the place and the id of an Akka serializer that would build whatever type a message names.
/// Akka's own <c>allow-unregistered-types = off</c> guards outgoing messages only.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config settings)
    : SerializerWithStringManifest(system)
{
    public override int Identifier { get; } = settings.GetInt("refused-id");

    public override string Manifest(object o) => throw Refusal();

    public override byte[] ToBinary(object obj) => throw Refusal();

    public override object FromBinary(byte[] bytes, string manifest) => throw Refusal();

    private SerializationException Refusal() =>
        new($"Serializer {Identifier} is refused: DTR takes only its own Protobuf messages.");
}
