using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Intake.Files;
using NodaTime;

namespace Dtr.Intake.Records;

/// <summary>
/// A record that is being read, a field's text at a time. It keeps the first problem, and is reused from record to
/// record.
/// </summary>
internal sealed class RecordDraft(DateTimeZone? zone, ReadAdvice advice)
{
    public const string NotAnObject = "must be an object of names and values";

    private readonly List<KeyValuePair<string, string?>> _attributes = [];
    private readonly StringPool _pool = new();

    // A bit for each field that the record names, and for each of those that is not blank.
    private int _given;
    private int _filled;
    private Problem? _problem;

    private string _subject = "";
    private string _factId = "";
    private string _eventId = "";
    private Operation _operation;
    private DateTimeOffset _effectiveAt;
    private DateTimeOffset _modifiedAt;
    private long _sequence;
    private long _revision;
    private RecordState _state;
    private string _engagement = "";
    private long _effectiveSequence;

    /// <summary>Starts the next record. Required fields need no default, since it is rejected without them.</summary>
    public void Clear()
    {
        _given = 0;
        _filled = 0;
        _problem = null;
        _sequence = 0;
        _revision = 1;
        _state = default;
        _engagement = "";
        _effectiveSequence = 0;
        _attributes.Clear();
    }

    public void Reject(string field, string cause) => _problem ??= new Problem(field, cause);

    public void Reject(Field field, string cause) => Reject(field.Name(), cause);

    /// <summary>Empty text leaves the field at its default.</summary>
    public void Set(Field field, ReadOnlySpan<char> text)
    {
        var bit = BitOf(field);
        if ((_given & bit) != 0)
        {
            Reject(field, "is given twice");
        }

        _given |= bit;
        if (text.IsWhiteSpace())
        {
            return;
        }

        _filled |= bit;
        switch (field)
        {
            case Field.Subject:
                // One person's records tend to follow each other, and then share the string.
                _subject = text.SequenceEqual(_subject) ? _subject : text.ToString();
                break;
            case Field.FactId:
                _factId = _pool.Get(text);
                break;
            case Field.EventId:
                _eventId = _pool.Get(text);
                break;
            case Field.Engagement:
                _engagement = _pool.Get(text);
                break;
            case Field.Operation:
                _operation = ReadChoice<Operation>(field, text);
                break;
            case Field.State:
                _state = ReadState(text);
                break;
            case Field.EffectiveAt:
                _effectiveAt = ReadTime(field, text.Trim());
                break;
            case Field.ModifiedAt:
                _modifiedAt = ReadTime(field, text.Trim());
                break;
            case Field.Sequence:
                _sequence = ReadNumber(field, text);
                break;
            case Field.Revision:
                _revision = ReadNumber(field, text);
                break;
            case Field.EffectiveSequence:
                _effectiveSequence = ReadNumber(field, text);
                break;
            default:
                Reject(field, NotAnObject);
                break;
        }
    }

    /// <summary>One string for each distinct text, since names and most values repeat through a file.</summary>
    public string Share(ReadOnlySpan<char> text) => _pool.Get(text);

    public void AddAttribute(string name, string? value) => _attributes.Add(KeyValuePair.Create(name, value));

    public ReadRecord Finish(Place place)
    {
        foreach (var field in Fields.Required)
        {
            if ((_filled & BitOf(field)) == 0)
            {
                Reject(field, "is missing or empty");
            }
        }

        if (_problem is not null)
        {
            return ReadRecord.Rejected(place, _problem);
        }

        var attributes = AttributeSet.Adopt([.. _attributes], out var repeated);
        if (attributes is null)
        {
            return ReadRecord.Rejected(place, new Problem("attributes", $"{Text.Quote(repeated)} is given twice"));
        }

        var record = new FactRecord
        {
            Subject = _subject,
            FactId = _factId,
            EventId = _eventId,
            Engagement = _engagement,
            Operation = _operation,
            State = _state,
            EffectiveAt = _effectiveAt,
            ModifiedAt = _modifiedAt,
            Sequence = _sequence,
            Revision = _revision,
            EffectiveSequence = _effectiveSequence,
            Attributes = attributes,
        };
        var problem = RecordRules.Check(record);
        return problem is null ? ReadRecord.Accepted(place, record) : ReadRecord.Rejected(place, problem);
    }

    private static int BitOf(Field field) => 1 << (int)field;

    private RecordState ReadState(ReadOnlySpan<char> text) =>
        text.Trim().Equals("CANCELLED", StringComparison.OrdinalIgnoreCase)
            ? RecordState.Canceled
            : ReadChoice<RecordState>(Field.State, text);

    private T ReadChoice<T>(Field field, ReadOnlySpan<char> text)
        where T : struct, Enum
    {
        var value = Words.Parse<T>(text);
        if (value is null)
        {
            Reject(field, $"{Text.Quote(text)} is not one of {Words.Choices<T>()}");
        }

        return value ?? default;
    }

    private long ReadNumber(Field field, ReadOnlySpan<char> text)
    {
        if (long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        // Spreadsheets and some JSON writers add ".0".
        if (
            text.TrimEnd() is [.. var whole, '.', '0']
            && long.TryParse(whole, NumberStyles.Integer, CultureInfo.InvariantCulture, out number)
        )
        {
            return number;
        }

        Reject(field, $"{Text.Quote(text)} is not a whole number of at most 64 bits");
        return 0;
    }

    private DateTimeOffset ReadTime(Field field, ReadOnlySpan<char> text)
    {
        DateTimeOffset time;
        if (!Instants.TryParse(text, out var local, out var offset))
        {
            if (!EpochDate.TryParse(text, out time))
            {
                Reject(field, $"{Text.Quote(text)} is not a time; write it like 2027-03-01T09:00:00+01:00");
            }

            return time;
        }

        bool isInRange;
        if (offset is { } known)
        {
            isInRange = Instants.TryAt(local, known, out time);
        }
        else if (zone is not null)
        {
            isInRange = zone.TryResolve(local, out time);
        }
        else
        {
            Reject(field, $"{Text.Quote(text)} has no offset; add one, or name its zone with {advice.ZoneOption}");
            return default;
        }

        if (!isInRange)
        {
            Reject(field, $"{Text.Quote(text)} lies outside the years 1 to 9999 in UTC");
        }

        return time;
    }
}
