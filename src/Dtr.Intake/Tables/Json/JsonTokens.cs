using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Dtr.Intake.Records;

namespace Dtr.Intake.Tables.Json;

/// <summary>Steps through a JSON file of any size, and holds no more than one name or value of it.</summary>
internal sealed class JsonTokens(string file, Stream utf8)
{
    private const int FirstBufferBytes = 64 * 1024;
    private const int MostLevels = 64;

    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        AllowMultipleValues = true,
        CommentHandling = JsonCommentHandling.Skip,

        // One more, so that this class is the first to refuse.
        MaxDepth = MostLevels + 1,
    };

    // The bytes from _start to _end have come from the stream and are not yet read.
    private byte[] _buffer = new byte[FirstBufferBytes];
    private int _start;
    private int _end;
    private bool _streamEnded;
    private JsonReaderState _state = new(Lenient);

    private char[] _text = new char[FirstBufferBytes];
    private int _textLength;

    public string File => file;

    public JsonTokenType Type { get; private set; }

    /// <summary>A name or a string, or a number or boolean as it is written. Valid until the next step.</summary>
    public ReadOnlySpan<char> Text => _text.AsSpan(0, _textLength);

    /// <summary>The string has half of a surrogate pair, so <see cref="Text"/> shows it with its escapes.</summary>
    public bool IsBrokenText { get; private set; }

    /// <summary>At the end of the file, whether the start of a token was left over.</summary>
    public bool HasUnreadText => !_buffer.AsSpan(_start.._end).Trim(" \t\r\n"u8).IsEmpty;

    /// <summary>Steps on, where the file must have more.</summary>
    public JsonTokenType Next() => TryNext() ? Type : throw CutShort();

    /// <summary>False at the end of the file.</summary>
    public bool TryNext()
    {
        try
        {
            while (!TryNextInBuffer())
            {
                if (_streamEnded)
                {
                    return false;
                }

                Refill();
            }

            return true;
        }
        catch (JsonException broken)
        {
            throw new DtrException(
                $"{file} line {broken.LineNumber + 1}: the JSON is broken at column {broken.BytePositionInLine + 1}. "
                    + "Check its quotes, commas and braces, or export it again.",
                broken
            );
        }
    }

    // No block is called the final one, so JSON that is cut short runs out, and is not taken for broken.
    private bool TryNextInBuffer()
    {
        var reader = new Utf8JsonReader(_buffer.AsSpan(_start.._end), isFinalBlock: false, _state);
        var hasToken = reader.Read();
        if (hasToken)
        {
            Take(ref reader);
        }

        _start += (int)reader.BytesConsumed;
        _state = reader.CurrentState;
        return hasToken;
    }

    private void Take(ref Utf8JsonReader reader)
    {
        Type = reader.TokenType;
        IsBrokenText = false;
        if (reader.CurrentDepth >= MostLevels)
        {
            throw new DtrException(
                $"{file} is nested deeper than the limit of {MostLevels} levels. Check that this is the right file."
            );
        }

        var raw = Type == JsonTokenType.Null ? [] : reader.ValueSpan;
        if (!Utf8.IsValid(raw))
        {
            throw new DtrException($"{file} {ReadAdvice.CommandLine.NotUtf8}.");
        }

        try
        {
            _textLength = reader.ValueIsEscaped ? reader.CopyString(_text) : Encoding.UTF8.GetChars(raw, _text);
        }
        catch (InvalidOperationException)
        {
            IsBrokenText = true;
            _textLength = Encoding.UTF8.GetChars(raw, _text);
        }
    }

    private void Refill()
    {
        var unread = _buffer.AsSpan(_start.._end);
        if (unread.Length >= TableLimits.RowLength)
        {
            throw new DtrException(
                $"{file} has a value that is longer than the limit of {TableLimits.RowLengthInWords}. "
                    + "Check that this is the right file, or leave the long field out of the export."
            );
        }

        if (unread.Length > _buffer.Length / 2 && _buffer.Length < TableLimits.RowLength)
        {
            _buffer = new byte[_buffer.Length * 2];
            _text = new char[_buffer.Length];
        }

        unread.CopyTo(_buffer);
        _start = 0;
        _end = unread.Length;
        while (_end < _buffer.Length && !_streamEnded)
        {
            var count = utf8.Read(_buffer, _end, _buffer.Length - _end);
            _end += count;
            _streamEnded = count == 0;
        }
    }

    private DtrException CutShort() =>
        new($"{file} ends before its JSON does, so it was cut short or is still being written. Export it again.");
}
