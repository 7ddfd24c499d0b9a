namespace Dtr.Intake.Tables;

/// <summary>Finds the lines of a stream before their encoding is known, and holds no more than one of them.</summary>
internal sealed class LineSplitter(string file, Stream source)
{
    private const int FirstBufferBytes = 64 * 1024;

    // The bytes from _start to _end have come from the stream and are not yet given out.
    private byte[] _buffer = new byte[FirstBufferBytes];
    private int _start;
    private int _end;
    private bool _followsCarriageReturn;

    /// <summary>That of the line that was read last.</summary>
    public int Number { get; private set; }

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._end);

    /// <param name="line">Without its line break. It is valid until the next call.</param>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        Number++;
        SkipLineFeed();
        var length = FindLineEnd();
        line = Unread[..length];
        if (length == Unread.Length)
        {
            _start = _end;
            return length > 0;
        }

        _followsCarriageReturn = Unread[length] == '\r';
        _start += length + 1;
        return true;
    }

    // It is looked for only now, so that the line before it did not have to wait on a pipe.
    private void SkipLineFeed()
    {
        if (_followsCarriageReturn && (_start < _end || TryRefill()) && _buffer[_start] == '\n')
        {
            _start++;
        }

        _followsCarriageReturn = false;
    }

    private int FindLineEnd()
    {
        var length = 0;
        while (true)
        {
            var lineBreak = Unread[length..].IndexOfAny((byte)'\r', (byte)'\n');
            length = lineBreak < 0 ? Unread.Length : length + lineBreak;
            if (length > TableLimits.RowLength)
            {
                throw new DtrException(
                    $"{file} line {Number} is longer than the limit of {TableLimits.RowLengthInWords}. "
                        + "Check that this is the right file, and that each row has a line of its own."
                );
            }

            if (lineBreak >= 0 || !TryRefill())
            {
                return length;
            }
        }
    }

    private bool TryRefill()
    {
        if (_end == _buffer.Length)
        {
            var target = Unread.Length > _buffer.Length / 2 ? new byte[_buffer.Length * 2] : _buffer;
            Unread.CopyTo(target);
            _buffer = target;
            _end -= _start;
            _start = 0;
        }

        var count = source.Read(_buffer, _end, _buffer.Length - _end);
        _end += count;
        return count > 0;
    }
}
