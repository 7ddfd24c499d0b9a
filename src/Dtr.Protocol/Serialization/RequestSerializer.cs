using Akka.Actor;
using Google.Protobuf;

namespace Dtr.Protocol.Serialization;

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
