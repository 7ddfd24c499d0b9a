using System.Buffers.Text;
using Dtr.Protocol.Serialization;
using Google.Protobuf;

namespace Dtr.Protocol.Subjects;

/// <summary>A place among the scheduled actions. It is the last action that was seen, so any node can go on.</summary>
internal static class UpcomingCursor
{
    public static string Encode(ScheduledAction last) => Encode(last.ToWire());

    public static string Encode(Wire.Action last) => Base64Url.EncodeToString(last.ToByteArray());

    public static ScheduledAction Decode(string cursor)
    {
        var last = Parse(cursor);
        WireValues.Time(last.EffectiveAt);
        return last.ToModel(last.Subject);
    }

    private static Wire.Action Parse(string cursor)
    {
        try
        {
            return Wire.Action.Parser.ParseFrom(Base64Url.DecodeFromChars(cursor));
        }
        catch (Exception fault) when (fault is FormatException or InvalidProtocolBufferException)
        {
            throw new DtrException("The cursor is not one that DTR gave out.", fault);
        }
    }
}
