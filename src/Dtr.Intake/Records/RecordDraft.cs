using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Intake.Files;
using NodaTime;

namespace Dtr.Intake.Records;

internal enum Field
{
    Subject,
    FactId,
    EventId,
    Operation,
    EffectiveAt,
    ModifiedAt,
    Sequence,
    Revision,
    State,
    Engagement,
    EffectiveSequence,
    Attributes,
}

/// <summary>A record that is being read, a field's text at a time. It keeps the first problem, and is reused from record to record.</summary>
internal sealed class RecordDraft(DateTimeZone? zone, ReadAdvice advice)
{
    public static readonly string[] FieldNames =
    [
        .. Enum.GetNames<Field>().Select(name => char.ToLowerInvariant(name[0]) + name[1..]),
    ];

    private readonly List<KeyValuePair<string, string?>> _attributes = [];
    private readonly StringPool _pool = new();
    private int _given;
    private int _filled;
    private Problem? _problem;
    private (string Subject, string FactId, string EventId, string Engagement) _ids = ("", "", "", "");
    private (DateTimeOffset Effective, DateTimeOffset Modified) _times;
    private (long Sequence, long Revision, long EffectiveSequence) _numbers;
    private (Operation Operation, RecordState State) _kind;

    public void Clear()
    {
        (_given, _filled, _problem, _ids.Engagement, _numbers, _kind) = (0, 0, null, "", (0, 1, 0), default);
        _attributes.Clear();
    }

    public void Reject(string field, string cause) => _problem ??= new(field, cause);

    public void Reject(Field field, string cause) => Reject(FieldNames[(int)field], cause);

    /// <summary>Empty text leaves the field at its default.</summary>
    public void Set(Field field, ReadOnlySpan<char> text)
    {
        var bit = 1 << (int)field;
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
                _ids.Subject = text.SequenceEqual(_ids.Subject) ? _ids.Subject : text.ToString();
                break;
            case Field.FactId:
                _ids.FactId = _pool.Get(text);
                break;
            case Field.EventId:
                _ids.EventId = _pool.Get(text);
                break;
            case Field.Engagement:
                _ids.Engagement = _pool.Get(text);
                break;
            case Field.Operation:
                _kind.Operation = Choice<Operation>(field, text);
                break;
            case Field.State:
                _kind.State = text.Trim().Equals("CANCELLED", StringComparison.OrdinalIgnoreCase)
                    ? RecordState.Canceled
                    : Choice<RecordState>(field, text);
                break;
            case Field.EffectiveAt:
                _times.Effective = Time(field, text.Trim());
                break;
            case Field.ModifiedAt:
                _times.Modified = Time(field, text.Trim());
                break;
            case Field.Sequence:
                _numbers.Sequence = Number(field, text);
                break;
            case Field.Revision:
                _numbers.Revision = Number(field, text);
                break;
            case Field.EffectiveSequence:
                _numbers.EffectiveSequence = Number(field, text);
                break;
            default:
                Reject(field, "must be an object of names and values");
                break;
        }
    }

    /// <summary>One string for each distinct text, since names and most values repeat through a file.</summary>
    public string Share(ReadOnlySpan<char> text) => _pool.Get(text);

    public void AddAttribute(string name, string? value) => _attributes.Add(new(name, value));

    public ReadRecord Finish(Place place)
    {
        for (var field = Field.Subject; field <= Field.ModifiedAt; field++)
        {
            if ((_filled & (1 << (int)field)) == 0)
            {
                Reject(field, "is missing or empty");
            }
        }

        var attributes = AttributeSet.Adopt([.. _attributes], out var repeated);
        if (attributes is null || _problem is not null)
        {
            return new(place, null, _problem ?? new("attributes", $"{Text.Quote(repeated)} is given twice"));
        }

        var record = new FactRecord
        {
            Subject = _ids.Subject,
            FactId = _ids.FactId,
            EventId = _ids.EventId,
            Engagement = _ids.Engagement,
            Operation = _kind.Operation,
            State = _kind.State,
            EffectiveAt = _times.Effective,
            ModifiedAt = _times.Modified,
            Sequence = _numbers.Sequence,
            Revision = _numbers.Revision,
            EffectiveSequence = _numbers.EffectiveSequence,
            Attributes = attributes,
        };
        return RecordRules.Check(record) is { } problem ? new(place, null, problem) : new(place, record, null);
    }

    private T Choice<T>(Field field, ReadOnlySpan<char> text)
        where T : struct, Enum
    {
        var value = Words.Parse<T>(text);
        if (value is null)
        {
            Reject(field, $"{Text.Quote(text)} is not one of {Words.Choices<T>()}");
        }

        return value ?? default;
    }

    private long Number(Field field, ReadOnlySpan<char> text)
    {
        // Spreadsheets and some JSON writers add ".0".
        if (
            !long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
            && !(
                text.TrimEnd() is [.. var whole, '.', '0']
                && long.TryParse(whole, NumberStyles.Integer, CultureInfo.InvariantCulture, out number)
            )
        )
        {
            Reject(field, $"{Text.Quote(text)} is not a whole number of at most 64 bits");
        }

        return number;
    }

    private DateTimeOffset Time(Field field, ReadOnlySpan<char> text)
    {
        DateTimeOffset time = default;
        if (!Instants.TryParse(text, out var local, out var offset))
        {
            if (!EpochDate.TryParse(text, out time))
            {
                Reject(field, $"{Text.Quote(text)} is not a time; write it like 2027-03-01T09:00:00+01:00");
            }
        }
        else if (offset is null && zone is null)
        {
            Reject(field, $"{Text.Quote(text)} has no offset; add one, or name its zone with {advice.ZoneOption}");
        }
        else if (!(offset is { } known ? Instants.TryAt(local, known, out time) : zone!.TryResolve(local, out time)))
        {
            Reject(field, $"{Text.Quote(text)} lies outside the years 1 to 9999 in UTC");
        }

        return time;
    }
}
