using static Dtr.Protocol.Wire.Refusal.Types;

namespace Dtr.Protocol.Remoting;

internal static class Refusals
{
    /// <summary>Released nodes say exactly this, and a client knows them by it.</summary>
    public const string UnknownRequest =
        "The node does not know this request. It is older than the client: upgrade it.";

    public static Wire.Reply Invalid(string reason) => Of(Kind.Invalid, reason);

    public static Wire.Reply Busy(string reason) => Of(Kind.Busy, reason);

    public static Wire.Reply Unavailable(string reason) => Of(Kind.Unavailable, reason);

    private static Wire.Reply Of(Kind kind, string reason) =>
        new()
        {
            Refusal = new() { Kind = kind, Reason = reason },
        };
}
