using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Dtr.Core.Formats;
using Google.Protobuf;

namespace Dtr.Protocol.Serialization;

/// <summary>Protobuf under fixed manifests. A type that is not listed cannot be written or read.</summary>
internal abstract class ManifestSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override byte[] ToBinary(object obj) => Encode(obj).ToByteArray();

    public sealed override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            var message = Decode(bytes, manifest);
            return message ?? throw new SerializationException($"Unknown manifest {Text.Quote(manifest)}.");
        }
        catch (InvalidProtocolBufferException damage)
        {
            // Remoting drops one message on this exception, and the whole connection on any other.
            throw new SerializationException($"A damaged {Text.Quote(manifest)} message.", damage);
        }
    }

    protected static SerializationException Unlisted(object message) => new($"{message.GetType()} has no manifest.");

    protected abstract IMessage Encode(object message);

    /// <summary>Null if the manifest is unknown.</summary>
    protected abstract object? Decode(byte[] bytes, string manifest);
}
