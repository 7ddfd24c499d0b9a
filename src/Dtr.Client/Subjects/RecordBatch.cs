using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Subjects;

/// <summary>Records that travel in one request, with each one's place in the caller's list.</summary>
internal sealed class RecordBatch
{
    /// <summary>Stays the same when the batch is retried.</summary>
    public long Id { get; } = Random.Shared.NextInt64(1, long.MaxValue);

    public List<int> Indexes { get; } = [];

    /// <summary>Kept because a batch is measured by them, and then usually sent.</summary>
    public List<Wire.Record> Encoded { get; } = [];

    /// <summary>How many small subjects were packed into it.</summary>
    public int PackedSubjects { get; private set; }

    public int Bytes { get; private set; }

    public void Add(int index, FactRecord record)
    {
        var encoded = record.ToWire();
        Indexes.Add(index);
        Encoded.Add(encoded);
        Bytes += encoded.CalculateSize();
    }

    public void Pack(RecordBatch subject)
    {
        Indexes.AddRange(subject.Indexes);
        Encoded.AddRange(subject.Encoded);
        Bytes += subject.Bytes;
        PackedSubjects++;
    }
}
