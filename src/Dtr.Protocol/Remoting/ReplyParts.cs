using Google.Protobuf;

namespace Dtr.Protocol.Remoting;

/// <summary>
/// Carries a reply of any size in frames of a fixed size. One subject's state has no useful upper bound.
/// </summary>
internal sealed class ReplyParts
{
    private const int PartBytes = 1024 * 1024;

    private readonly List<ByteString> _received = [];

    public static IEnumerable<Wire.Reply> Split(Wire.Reply reply)
    {
        if (reply.CalculateSize() <= PartBytes)
        {
            yield return reply;
            yield break;
        }

        var slices = reply.ToByteArray().Chunk(PartBytes).ToList();
        foreach (var (index, slice) in slices.Index())
        {
            var part = new Wire.ReplyPart
            {
                Index = index,
                Count = slices.Count,
                Bytes = UnsafeByteOperations.UnsafeWrap(slice),
            };
            yield return new Wire.Reply { Id = reply.Id, Part = part };
        }
    }

    /// <summary>
    /// The whole reply, once this part completes it. After a lost part it never does, and the request is retried.
    /// </summary>
    public Wire.Reply? Add(Wire.Reply reply)
    {
        if (reply.Part is not { } part)
        {
            return reply;
        }

        if (part.Index == _received.Count)
        {
            _received.Add(part.Bytes);
        }

        if (_received.Count < part.Count)
        {
            return null;
        }

        using var whole = new MemoryStream();
        foreach (var slice in _received)
        {
            slice.WriteTo(whole);
        }

        return Wire.Reply.Parser.ParseFrom(whole.GetBuffer(), 0, (int)whole.Length);
    }
}
