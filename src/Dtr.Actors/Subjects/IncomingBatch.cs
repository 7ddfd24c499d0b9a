namespace Dtr.Actors.Subjects;

/// <summary>One request's records, not yet checked.</summary>
/// <param name="Id">Stays the same when the request is retried.</param>
/// <param name="Records">Read only once the batch has been let in, so that refusing it costs little.</param>
internal sealed record IncomingBatch(long Id, string By, IEnumerable<IncomingRecord> Records, int Subjects, int Bytes)
{
    private const int BytesPerSubject = 8 * 1024;

    /// <summary>A few very large subjects count as many, so that the limit on subjects bounds memory too.</summary>
    public int Weight => Math.Max(Subjects, Bytes / BytesPerSubject);
}

internal abstract record IncomingRecord
{
    public sealed record Readable(FactRecord Record) : IncomingRecord;

    /// <summary>A message that no <see cref="FactRecord"/> can stand for.</summary>
    public sealed record Malformed(Problem Problem) : IncomingRecord;
}
