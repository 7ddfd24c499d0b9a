using Dtr.Core.Subjects;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Storage.Subjects;

/// <summary>A journal row as it is stored.</summary>
/// <param name="WasFoundDamaged">At any time, whether or not it can be read now.</param>
internal sealed record JournalRow(string Subject, long SequenceNumber, byte[] Message, bool WasFoundDamaged)
{
    /// <summary>
    /// An <see cref="Entry"/> or a <see cref="DamagedRow"/> for each sequence number of one subject, from 1. A row that
    /// is missing counts as damaged.
    /// </summary>
    public static IEnumerable<JournalItem> Decode(IEnumerable<JournalRow> rows)
    {
        var expected = 1L;
        foreach (var row in rows)
        {
            for (; expected < row.SequenceNumber; expected++)
            {
                yield return new DamagedRow(expected, Readable: null);
            }

            var entry = TryDecode(row.Subject, row.Message, wire => wire.ToModel());
            yield return entry is null || row.WasFoundDamaged ? new DamagedRow(expected, entry) : entry;
            expected++;
        }
    }

    /// <summary>For the projector, which has no use for the records. Null if the row is damaged.</summary>
    public static Entry? TryDecodeWithoutRecords(string subject, byte[] message) =>
        TryDecode(subject, message, wire => wire.ToModelWithoutRecords());

    /// <summary>Null if the bytes are not an entry of this subject.</summary>
    private static Entry? TryDecode(string subject, byte[] message, Func<Wire.Entry, Entry> toModel)
    {
        if (EntryChecksum.IsBroken(message))
        {
            return null;
        }

        try
        {
            var wire = Wire.Entry.Parser.ParseFrom(message);
            var isWhole = wire.Subject == subject && wire.Stored is not null && wire.Change is not { State: null };
            return isWhole ? toModel(wire) : null;
        }
        catch (Exception damage) when (damage is InvalidProtocolBufferException or ArgumentException)
        {
            return null;
        }
    }
}
