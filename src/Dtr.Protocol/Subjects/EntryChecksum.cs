using System.Buffers.Binary;
using System.Numerics;
using Google.Protobuf;

namespace Dtr.Protocol.Subjects;

/// <summary>
/// A journal row begins with a CRC-32C of its other bytes, since Protobuf that is cut between two fields still parses.
/// The checksum is written as a field, which format 1's readers skip. Their own rows have none.
/// </summary>
internal static class EntryChecksum
{
    public const int PrefixBytes = 1 + sizeof(uint);

    private static readonly byte Tag = (byte)
        WireFormat.MakeTag(Wire.Entry.ChecksumFieldNumber, WireFormat.WireType.Fixed32);

    public static byte[] Encode(Wire.Entry entry)
    {
        var bytes = new byte[PrefixBytes + entry.CalculateSize()];
        var content = bytes.AsSpan(PrefixBytes);
        entry.WriteTo(content);
        bytes[0] = Tag;
        BinaryPrimitives.WriteUInt32LittleEndian(bytes.AsSpan(1), Of(content));
        return bytes;
    }

    /// <summary>Whether the row has a checksum that its content does not match.</summary>
    public static bool IsBroken(ReadOnlySpan<byte> row) =>
        row.Length >= PrefixBytes
        && row[0] == Tag
        && BinaryPrimitives.ReadUInt32LittleEndian(row[1..]) != Of(row[PrefixBytes..]);

    private static uint Of(ReadOnlySpan<byte> content)
    {
        var crc = uint.MaxValue;
        for (; content.Length >= sizeof(ulong); content = content[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(content));
        }

        foreach (var last in content)
        {
            crc = BitOperations.Crc32C(crc, last);
        }

        return ~crc;
    }
}
