namespace Dtr.Intake.Tables.Workbooks;

/// <summary>Refuses to give more than one row's length at a go, since an XML reader holds each node whole.</summary>
internal sealed class MeteredStream(string file, Stream source) : Stream
{
    private int _bytesSinceReset;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public void Reset() => _bytesSinceReset = 0;

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_bytesSinceReset > TableLimits.RowLength)
        {
            throw new DtrException(
                $"{file} has a cell or a name that is longer than the limit of {TableLimits.RowLengthInWords}. "
                    + "Check that this is the right file, or leave the long column out of the export."
            );
        }

        var read = source.Read(buffer, offset, count);
        _bytesSinceReset += read;
        return read;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
