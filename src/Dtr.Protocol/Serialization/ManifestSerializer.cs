using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Dtr.Core.Formats;
using Google.Protobuf;

namespace Dtr.Protocol.Serialization;

/// <summary>Protobuf under fixed manifests. A type that is not listed cannot be written or read.</summary>
internal abstract class ManifestSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    protected abstract IMessage Encode(object message);

    protected abstract object? Decode(byte[] bytes, string manifest);

    public sealed override byte[] ToBinary(object obj) => Encode(obj).ToByteArray();

    public sealed override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            return Decode(bytes, manifest)
                ?? throw new SerializationException($"Unknown manifest {Text.Quote(manifest)}.");
        }
        catch (InvalidProtocolBufferException damage)
        {
            // Remoting drops one message on this exception, and the whole connection on any other.
            throw new SerializationException($"A damaged {Text.Quote(manifest)} message.", damage);
        }
    }

    protected static SerializationException Unlisted(object message) => new($"{message.GetType()} has no manifest.");
}

/// <summary>Between clients and nodes.</summary>
internal sealed class RequestSerializer(ExtendedActorSystem system) : ManifestSerializer(system)
{
    public override int Identifier => 4053;

    public override string Manifest(object o) =>
        o switch
        {
            Wire.Request => "request",
            Wire.Reply => "reply",
            _ => throw Unlisted(o),
        };

    protected override IMessage Encode(object message) => (IMessage)message;

    protected override object? Decode(byte[] bytes, string manifest) =>
        manifest switch
        {
            "request" => Wire.Request.Parser.ParseFrom(bytes),
            "reply" => Wire.Reply.Parser.ParseFrom(bytes),
            _ => null,
        };
}
