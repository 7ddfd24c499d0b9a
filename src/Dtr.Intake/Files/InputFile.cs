using System.Text;
using Dtr.Core.Formats;

namespace Dtr.Intake.Files;

/// <summary>A user's file or standard input. Its first bytes can be looked at before it is read.</summary>
internal sealed class InputFile : IDisposable
{
    private const int SignatureBytes = 4;
    private const int BufferBytes = 64 * 1024;
    private const int MostWholeBytes = 128 * 1024 * 1024;

    private readonly Stream _source;
    private PeekableStream _stream;
    private DigestStream? _digest;
    private PeekableStream? _text;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public InputFile(string name, Stream stream)
    {
        Name = name;
        _source = stream;
        _stream = new PeekableStream(stream);
    }

    public string Name { get; }

    /// <summary>It must be asked for before anything is read, since only then does the file pass through it.</summary>
    public DigestStream Digest
    {
        get
        {
            if (_digest is null)
            {
                _digest = new DigestStream(_source);
                _stream = new PeekableStream(_digest);
            }

            return _digest;
        }
    }

    /// <summary>
    /// Called on the reading thread when a pipe has kept the reader waiting, so that what has come can be sent.
    /// </summary>
    public Action? OnPause
    {
        set => _stream.OnPause = value;
    }

    /// <summary>A zip archive, as xlsx is, or the older xls.</summary>
    public bool IsWorkbook =>
        _stream.Peek(SignatureBytes) is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..];

    public static InputFile Open(string path)
    {
        if (path == "-")
        {
            return new InputFile("stdin", Console.OpenStandardInput());
        }

        try
        {
            // Excel keeps a file that it shows open for writing.
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return new InputFile(Text.Printable(path), stream);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DtrException($"{Text.Quote(path)} {CauseOf(fault, path)}.", fault);
        }
    }

    public static Encoding EncodingNamed(string name)
    {
        try
        {
            return int.TryParse(name, out var codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            throw new DtrException(
                $"--encoding: {Text.Quote(name)} is unknown. Use a name like utf-8, windows-1252 or shift_jis.",
                fault
            );
        }
    }

    /// <summary>
    /// The text as UTF-8, without a byte-order mark. What the file marks counts for more than
    /// <paramref name="declared"/>.
    /// </summary>
    public PeekableStream OpenUtf8(Encoding? declared) => _text ??= Decode(declared);

    public MemoryStream ReadWhole()
    {
        var bytes = new MemoryStream();
        var buffer = new byte[BufferBytes];
        for (var read = _stream.Read(buffer); read > 0; read = _stream.Read(buffer))
        {
            if (bytes.Length + read > MostWholeBytes)
            {
                throw new DtrException($"{Name} is a workbook beyond the limit of 128 MiB. Save it as CSV.");
            }

            bytes.Write(buffer, 0, read);
        }

        bytes.Position = 0;
        return bytes;
    }

    public void Dispose()
    {
        _stream.Dispose();
        _digest?.Dispose();
        _source.Dispose();
    }

    private static string CauseOf(Exception fault, string path)
    {
        if (Directory.Exists(path))
        {
            return "is a folder, not a file";
        }

        return fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException
            ? "does not exist"
            : $"cannot be read: {fault.Message.TrimEnd('.')}";
    }

    private PeekableStream Decode(Encoding? declared)
    {
        var signature = _stream.Peek(SignatureBytes);
        var isGzip = signature is [0x1f, 0x8b, ..];
        if (isGzip)
        {
            throw new DtrException($"{Name} is compressed. Unpack it first, or pipe it in with zcat.");
        }

        var (encoding, markBytes) = DetectEncoding(signature) ?? new TextFormat(declared ?? Encoding.UTF8, 0);
        _stream.ReadExactly(new byte[markBytes]);
        return encoding.CodePage == Encoding.UTF8.CodePage
            ? _stream
            : new PeekableStream(Encoding.CreateTranscodingStream(_stream, encoding, Encoding.UTF8));
    }

    private static TextFormat? DetectEncoding(ReadOnlySpan<byte> signature) =>
        signature switch
        {
            [0xef, 0xbb, 0xbf, ..] => new TextFormat(Encoding.UTF8, 3),
            [0xff, 0xfe, 0, 0, ..] => new TextFormat(Encoding.UTF32, 4),
            [0, 0, 0xfe, 0xff, ..] => new TextFormat(new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xff, 0xfe, ..] => new TextFormat(Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => new TextFormat(Encoding.BigEndianUnicode, 2),

            // UTF-16 with no mark shows itself by a zero in every other byte.
            [not 0, 0, not 0, 0, ..] => new TextFormat(Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => new TextFormat(Encoding.BigEndianUnicode, 0),
            _ => null,
        };

    /// <param name="MarkBytes">The length of the byte-order mark.</param>
    private sealed record TextFormat(Encoding Encoding, int MarkBytes);
}
