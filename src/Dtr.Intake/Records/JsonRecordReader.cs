using System.Text.Json;
using Dtr.Core.Formats;

namespace Dtr.Intake.Records;

/// <summary>
/// Finds the records in JSON Lines, an array, or pretty-printed objects one after another.
/// After broken JSON it takes up again at the next record, so one bad line costs only itself.
/// </summary>
internal sealed class JsonRecordReader(string file, Stream utf8, ReadOptions options)
{
    // A record of the largest legal size fits even if every character of it is escaped.
    private const int BufferBytes = 1024 * 1024;

    private readonly JsonRecordParser _parser = new(new RecordDraft(options.Zone, options.Advice), options.Advice);
    private readonly HashSet<string> _warnedFields = [];
    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
    private int _start;
    private int _end;
    private bool _drained;
    private int _line = 1;
    private int _column;
    private int _openArrays;

    private ReadOnlySpan<byte> Unread => _buffer.AsSpan(_start.._end);

    public IEnumerable<ReadRecord> Read()
    {
        for (var (count, lastLine) = (1, 0); SkipToValue(); count++)
        {
            var place = new Place(file, _line, Item: _line == lastLine ? count : 0);
            lastLine = _line;
            yield return ReadOne(place);
        }

        if (_openArrays > 0)
        {
            yield return new(
                new(file, _line),
                null,
                new("", "the array is never closed, so the file may have been cut short")
            );
        }
    }

    private ReadRecord ReadOne(Place place)
    {
        string cause;
        try
        {
            int length;
            while ((length = Unread[0] == '{' ? _parser.Parse(Unread) : -1) == 0 && Refill()) { }

            if (length > 0)
            {
                Advance(length);
                foreach (var name in _parser.UnknownFields)
                {
                    WarnOfUnknown(place, name);
                }

                return _parser.Draft.Finish(place);
            }

            cause =
                length < 0 ? "this is not a record; a record is a JSON object in braces"
                : _drained ? "the record is not complete, so the file may have been cut short"
                : "the record is larger than the limit of 64 KiB";
        }
        catch (JsonException broken)
        {
            var line = _line + broken.LineNumber;
            var text = Unread[..Math.Max(0, Unread.IndexOf((byte)'\n'))];
            cause = !System.Text.Unicode.Utf8.IsValid(text)
                ? $"the text {options.Advice.NotUtf8}"
                : $"the JSON is broken {(line == _line ? $"at column {_column + broken.BytePositionInLine + 1}" : $"on line {line}")}; check its quotes, commas and braces";
        }

        SkipToNextRecord();
        return new(place, null, new("", cause));
    }

    private void WarnOfUnknown(Place place, string name)
    {
        if (_warnedFields.Count < 100 && _warnedFields.Add(name))
        {
            options.Warn(
                $"{place}: the field {Text.Quote(name)} is unknown and is ignored. If it is an attribute, put it under \"attributes\""
            );
        }
    }

    private bool SkipToValue()
    {
        while (_start < _end || Refill())
        {
            switch (_buffer[_start])
            {
                case (byte)'[':
                    _openArrays++;
                    break;
                case (byte)']' when _openArrays > 0:
                    _openArrays--;
                    break;

                // Files that were joined keep their byte-order marks, and DOS tools end one with Ctrl-Z.
                case (byte)' '
                or (byte)'\t'
                or (byte)'\r'
                or (byte)'\n'
                or (byte)','
                or 0xef
                or 0xbb
                or 0xbf
                or 0x1a:
                    break;
                default:
                    return true;
            }

            Step();
        }

        return false;
    }

    // The next record starts with a brace that either begins a line or follows a closing brace. A nested object follows a colon.
    private void SkipToNextRecord()
    {
        var (last, atLineStart) = (_buffer[_start], false);
        for (Step(); _start < _end || Refill(); Step())
        {
            var next = _buffer[_start];
            if (next == '{' && (last == '}' || (atLineStart && (last != ':' || _column == 0))))
            {
                return;
            }

            if (next is not ((byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or (byte)','))
            {
                (last, atLineStart) = (next, false);
            }

            atLineStart |= next is (byte)'\n' or (byte)'\r';
        }

        _openArrays = 0;
    }

    private void Step() => (_line, _column) = _buffer[_start++] == '\n' ? (_line + 1, 0) : (_line, _column + 1);

    private void Advance(int length)
    {
        var passed = Unread[..length];
        var lastBreak = passed.LastIndexOf((byte)'\n');
        (_line, _column) =
            lastBreak < 0 ? (_line, _column + length) : (_line + passed.Count((byte)'\n'), length - lastBreak - 1);
        _start += length;
    }

    private bool Refill()
    {
        Unread.CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        if (_drained || _end == _buffer.Length)
        {
            return false;
        }

        var count = utf8.Read(_buffer, _end, _buffer.Length - _end);
        (_end, _drained) = (_end + count, count == 0);
        return count > 0;
    }
}
