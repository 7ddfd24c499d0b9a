using System.Text;
using Dtr.Core.Formats;

namespace Dtr.Intake.Files;

/// <summary>A user's file or standard input. Its first bytes can be looked at before it is read.</summary>
internal sealed class InputFile : IDisposable
{
    public const string NotUtf8 =
        "is not UTF-8; save the file as UTF-8, or name its code page, as in --encoding windows-1252";
    private readonly PeekableStream _stream;
    private PeekableStream? _text;

    static InputFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public InputFile(string name, Stream stream) => (Name, _stream) = (name, new(stream));

    public string Name { get; }

    /// <summary>Called on the reading thread when a pipe has kept the reader waiting, so that what has come can be sent.</summary>
    public Action? OnPause
    {
        set => _stream.OnPause = value;
    }

    /// <summary>A zip archive, as xlsx is, or the older xls.</summary>
    public bool IsWorkbook => _stream.Peek(4) is [(byte)'P', (byte)'K', 3, 4, ..] or [0xd0, 0xcf, 0x11, 0xe0, ..];

    public static InputFile Open(string path)
    {
        if (path == "-")
        {
            return new("stdin", Console.OpenStandardInput());
        }

        try
        {
            // Excel keeps a file that it shows open for writing.
            return new(
                Text.Printable(path),
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0)
            );
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                Directory.Exists(path) ? "is a folder, not a file"
                : fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException ? "does not exist"
                : $"cannot be read: {fault.Message.TrimEnd('.')}";
            throw new DtrException($"{Text.Quote(path)} {cause}.", fault);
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

    /// <summary>The text as UTF-8, without a byte-order mark. What the file marks counts for more than <paramref name="declared"/>.</summary>
    public PeekableStream OpenUtf8(Encoding? declared) => _text ??= Decode(declared);

    public MemoryStream ReadWhole()
    {
        var bytes = new MemoryStream();
        _stream.CopyTo(bytes);
        bytes.Position = 0;
        return bytes;
    }

    public void Dispose() => _stream.Dispose();

    private PeekableStream Decode(Encoding? declared)
    {
        var (encoding, markBytes) = _stream.Peek(4) switch
        {
            [0xef, 0xbb, 0xbf, ..] => (Encoding.UTF8, 3),
            [0xff, 0xfe, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xfe, 0xff, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            [0x1f, 0x8b, ..] => throw new DtrException(
                $"{Name} is compressed. Unpack it first, or pipe it in with zcat."
            ),
            _ => (declared ?? Encoding.UTF8, 0),
        };
        _stream.ReadExactly(new byte[markBytes]);
        return encoding.CodePage == Encoding.UTF8.CodePage
            ? _stream
            : new(Encoding.CreateTranscodingStream(_stream, encoding, Encoding.UTF8));
    }
}
