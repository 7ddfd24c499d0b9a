using System.Text.Json;
using System.Text.Unicode;
using Dtr.Core.Formats;

namespace Dtr.Intake.Records;

/// <summary>
/// Finds the records in JSON Lines, an array, or pretty-printed objects one after another.
/// After broken JSON it takes up again at the next record, so one bad line costs only itself.
/// </summary>
internal sealed class JsonRecordReader
{
    // A record of the largest legal size fits even if every character of it is escaped.
    private const int BufferBytes = 1024 * 1024;
    private const int MostWarnedFields = 100;
    private const int MostRejectedOnOneLine = 100_000;

    private readonly string _file;
    private readonly Stream _utf8;
    private readonly ReadOptions _options;
    private readonly RecordDraft _draft;
    private readonly JsonRecordParser _parser;
    private readonly HashSet<string> _warnedFields = [];

    // The bytes from _start to _end have come from the stream and are not yet read.
    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private int _start;
    private int _end;
    private bool _streamEnded;

    // Where _start is in the file.
    private int _line = 1;
    private int _column;
    private int _openArrays;

    public JsonRecordReader(string file, Stream utf8, ReadOptions options)
    {
        _file = file;
        _utf8 = utf8;
        _options = options;
        _draft = new RecordDraft(options.Zone, options.Advice);
        _parser = new JsonRecordParser(_draft, options.Advice);
    }

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._end);

    public IEnumerable<ReadRecord> Read()
    {
        var previousLine = 0;
        var rejectedOnLine = 0;
        for (var number = 1; SkipToValue(); number++)
        {
            var place = new Place(_file, _line, Item: _line == previousLine ? number : 0);
            rejectedOnLine = _line == previousLine ? rejectedOnLine : 0;
            previousLine = _line;
            var read = ReadOne(place);
            if (read.Problem is not null && ++rejectedOnLine > MostRejectedOnOneLine)
            {
                throw new DtrException(
                    $"{_file} line {place.Line} has more than the limit of {MostRejectedOnOneLine:N0} bad records. "
                        + $"Check that this is the right file. The last is {place.With(read.Problem)}."
                );
            }

            yield return read;
        }

        if (_openArrays > 0)
        {
            var problem = new Problem("", "the array is never closed, so the file may have been cut short");
            yield return ReadRecord.Rejected(new Place(_file, _line), problem);
        }
    }

    private ReadRecord ReadOne(Place place)
    {
        if (Unread[0] != '{')
        {
            return RejectAndSkip(place, "this is not a record; a record is a JSON object in braces");
        }

        try
        {
            return ReadObject(place);
        }
        catch (JsonException broken)
        {
            return RejectAndSkip(place, CauseOf(broken));
        }
    }

    private ReadRecord ReadObject(Place place)
    {
        int length;
        while (!_parser.TryParse(Unread, out length))
        {
            if (TryRefill())
            {
                continue;
            }

            if (_streamEnded)
            {
                return RejectAndSkip(place, "the record is not complete, so the file may have been cut short");
            }

            // All that the buffer holds is this record's, so the next one is not looked for in it.
            Advance(Unread.Length - 1);
            return RejectAndSkip(place, "the record is larger than the limit of 64 KiB");
        }

        Advance(length);
        foreach (var name in _parser.UnknownFields)
        {
            WarnOfUnknown(place, name);
        }

        return _draft.Finish(place);
    }

    private ReadRecord RejectAndSkip(Place place, string cause)
    {
        SkipToNextRecord();
        return ReadRecord.Rejected(place, new Problem("", cause));
    }

    private string CauseOf(JsonException broken)
    {
        var lineEnd = Unread.IndexOf((byte)'\n');
        if (lineEnd > 0 && !Utf8.IsValid(Unread[..lineEnd]))
        {
            return $"the text {_options.Advice.NotUtf8}";
        }

        // The exception counts lines and bytes from the start of the record.
        var where =
            broken.LineNumber == 0
                ? $"at column {_column + broken.BytePositionInLine + 1}"
                : $"on line {_line + broken.LineNumber}";
        return $"the JSON is broken {where}; check its quotes, commas and braces";
    }

    private void WarnOfUnknown(Place place, string name)
    {
        if (_warnedFields.Count < MostWarnedFields && _warnedFields.Add(name))
        {
            _options.Warn(
                $"{place}: the field {Text.Quote(name)} is unknown and is ignored. "
                    + "If it is an attribute, put it under \"attributes\""
            );
        }
    }

    /// <summary>False at the end of the file.</summary>
    private bool SkipToValue()
    {
        while (_start < _end || TryRefill())
        {
            var next = _buffer[_start];
            if (next == '[')
            {
                _openArrays++;
            }
            else if (next == ']' && _openArrays > 0)
            {
                _openArrays--;
            }
            else if (!IsSeparator(next) && !IsFileMark(next))
            {
                return true;
            }

            AdvanceOneByte();
        }

        return false;
    }

    // The next record starts with a brace that either begins a line or follows a closing brace.
    // A nested object follows a colon.
    private void SkipToNextRecord()
    {
        var previous = _buffer[_start];
        var atLineStart = false;
        AdvanceOneByte();
        while (_start < _end || TryRefill())
        {
            var next = _buffer[_start];
            var mayBeNested = previous == ':' && _column > 0;
            if (next == '{' && (previous == '}' || (atLineStart && !mayBeNested)))
            {
                return;
            }

            if (next is (byte)'\n' or (byte)'\r')
            {
                atLineStart = true;
            }
            else if (!IsSeparator(next))
            {
                previous = next;
                atLineStart = false;
            }

            AdvanceOneByte();
            if (!atLineStart && previous != '}')
            {
                previous = SkipPlainText(previous);
            }
        }

        // The closing bracket may have been skipped with the rest.
        _openArrays = 0;
    }

    /// <summary>Hurries to the next closing brace or line break. Returns the last byte that is no separator.</summary>
    private byte SkipPlainText(byte previous)
    {
        var length = Unread.IndexOfAny("}\r\n"u8);
        var plain = length < 0 ? Unread : Unread[..length];
        var last = plain.LastIndexOfAnyExcept(" \t,"u8);
        Advance(plain.Length);
        return last < 0 ? previous : plain[last];
    }

    private static bool IsSeparator(byte next) =>
        next is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or (byte)',';

    // Files that were joined keep their byte-order marks, and DOS tools end one with Ctrl-Z.
    private static bool IsFileMark(byte next) => next is 0xef or 0xbb or 0xbf or 0x1a;

    private void AdvanceOneByte()
    {
        if (_buffer[_start] == '\n')
        {
            _line++;
            _column = 0;
        }
        else
        {
            _column++;
        }

        _start++;
    }

    private void Advance(int length)
    {
        var passed = Unread[..length];
        var lastBreak = passed.LastIndexOf((byte)'\n');
        if (lastBreak < 0)
        {
            _column += length;
        }
        else
        {
            _line += passed.Count((byte)'\n');
            _column = length - lastBreak - 1;
        }

        _start += length;
    }

    /// <summary>False if the stream has ended, or the buffer is full of unread bytes.</summary>
    private bool TryRefill()
    {
        Unread.CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        if (_streamEnded || _end == _buffer.Length)
        {
            return false;
        }

        var count = _utf8.Read(_buffer, _end, _buffer.Length - _end);
        _end += count;
        _streamEnded = count == 0;
        return count > 0;
    }
}
