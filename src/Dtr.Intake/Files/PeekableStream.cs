using System.Diagnostics;

namespace Dtr.Intake.Files;

/// <summary>A forward-only stream that can be looked into, and that says when its source keeps it waiting.</summary>
internal sealed class PeekableStream(Stream source) : Stream
{
    private const int LeastPeekBufferBytes = 4096;

    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan NegligibleWait = TimeSpan.FromMilliseconds(1);

    private ReadOnlyMemory<byte> _peeked;
    private TimeSpan _waited;

    public Action? OnPause { get; set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>At least this many of the next bytes, unless the stream ends first.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_peeked.Length < count)
        {
            var buffer = new byte[Math.Max(count, LeastPeekBufferBytes)];
            _peeked.CopyTo(buffer);
            var free = buffer.AsSpan(_peeked.Length);
            var added = source.ReadAtLeast(free, count - _peeked.Length, throwOnEndOfStream: false);
            _peeked = buffer.AsMemory(0, _peeked.Length + added);
        }

        return _peeked.Span;
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_peeked.IsEmpty)
        {
            return OnPause is null || source.CanSeek
                ? source.Read(buffer, offset, count)
                : ReadPatiently(buffer.AsMemory(offset, count), OnPause);
        }

        count = Math.Min(count, _peeked.Length);
        _peeked[..count].CopyTo(buffer.AsMemory(offset));
        _peeked = _peeked[count..];
        return count;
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

    // Waits add up, so that a steady trickle is sent too. Those too short to be the writer's doing do not count.
    private int ReadPatiently(Memory<byte> buffer, Action onPause)
    {
        var started = Stopwatch.GetTimestamp();
        var read = source.ReadAsync(buffer).AsTask();
        var isPaused = _waited >= Patience || Task.WaitAny([read], Patience - _waited) < 0;
        var wait = Stopwatch.GetElapsedTime(started);
        if (isPaused)
        {
            _waited = TimeSpan.Zero;
            onPause();
        }
        else if (wait > NegligibleWait)
        {
            _waited += wait;
        }

        return read.GetAwaiter().GetResult();
    }
}
