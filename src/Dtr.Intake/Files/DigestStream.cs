using System.Security.Cryptography;

namespace Dtr.Intake.Files;

/// <summary>Passes a file through, and notes its SHA-256 and how it ends. It leaves its source open.</summary>
internal sealed class DigestStream(Stream source) : Stream
{
    private const byte CtrlZ = 0x1a;
    private const int BufferBytes = 64 * 1024;

    // A pipe may never end.
    private const long MostUnreadBytes = 2L * 1024 * 1024 * 1024;

    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private string? _sha256;
    private byte _lastByte;

    /// <summary>Of what has been read so far, in any encoding of Unicode.</summary>
    public bool EndsWithLineBreak => _lastByte is (byte)'\n' or (byte)'\r';

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>Reads what is left, and returns the SHA-256 of it all. Empty if the end cannot be reached.</summary>
    public string Finish()
    {
        if (_sha256 is null)
        {
            _sha256 = TryReadToEnd() ? Convert.ToHexStringLower(_hash.GetHashAndReset()) : "";
            _hash.Dispose();
        }

        return _sha256;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var read = buffer[..source.Read(buffer)];
        _hash.AppendData(read);
        var last = read.LastIndexOfAnyExcept((byte)0, CtrlZ);
        if (last >= 0)
        {
            _lastByte = read[last];
        }

        return read.Length;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private bool TryReadToEnd()
    {
        var buffer = new byte[BufferBytes];
        try
        {
            for (var total = 0L; total < MostUnreadBytes; )
            {
                var read = Read(buffer);
                if (read == 0)
                {
                    return true;
                }

                total += read;
            }
        }
        catch (IOException)
        {
            // The run is refused for this same fault, and must still be logged.
        }

        return false;
    }
}
