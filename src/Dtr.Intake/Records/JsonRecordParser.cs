using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Dtr.Core.Formats;

namespace Dtr.Intake.Records;

/// <summary>
/// Reads one JSON object into a draft. Each <c>Try</c> method returns false if the bytes end before the value does.
/// </summary>
internal sealed class JsonRecordParser(RecordDraft draft, ReadAdvice advice)
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private static readonly byte[][] Utf8Names = [.. Fields.Names.Select(Encoding.UTF8.GetBytes)];

    private char[] _text = new char[256];

    /// <summary>Those of the object that was parsed last.</summary>
    public List<string> UnknownFields { get; } = [];

    /// <param name="json">Begins with the object's opening brace.</param>
    /// <param name="length">The object's length in bytes.</param>
    public bool TryParse(ReadOnlySpan<byte> json, out int length)
    {
        draft.Clear();
        UnknownFields.Clear();
        var reader = new Utf8JsonReader(json, isFinalBlock: false, new JsonReaderState(Lenient));
        reader.Read();
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                length = (int)reader.BytesConsumed;
                return true;
            }

            if (!TryReadProperty(ref reader))
            {
                break;
            }
        }

        length = 0;
        return false;
    }

    private bool TryReadProperty(ref Utf8JsonReader reader)
    {
        var field = ReadFieldName(ref reader);
        if (!reader.Read())
        {
            return false;
        }

        return field is { } known ? TryReadField(ref reader, known) : reader.TrySkip();
    }

    /// <summary>Null for an unknown name, which is noted.</summary>
    private Field? ReadFieldName(ref Utf8JsonReader reader)
    {
        // Nearly every name is spelt exactly, and then needs no decoding.
        var raw = reader.ValueSpan;
        for (var i = 0; i < Utf8Names.Length; i++)
        {
            if (raw.Length == Utf8Names[i].Length && raw.SequenceEqual(Utf8Names[i]))
            {
                return (Field)i;
            }
        }

        var name = ReadText(ref reader, field: "").Trim();
        for (var i = 0; i < Fields.Names.Length; i++)
        {
            if (name.Equals(Fields.Names[i], StringComparison.OrdinalIgnoreCase))
            {
                return (Field)i;
            }
        }

        UnknownFields.Add(draft.Share(name));
        return null;
    }

    private bool TryReadField(ref Utf8JsonReader reader, Field field)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject when field == Field.Attributes:
                draft.Set(field, "");
                return TryReadAttributes(ref reader);
            case JsonTokenType.StartArray when field == Field.Attributes:
                draft.Reject(field, RecordDraft.NotAnObject);
                return reader.TrySkip();
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                draft.Reject(field, "must be a single value, not an object or a list");
                return reader.TrySkip();
            default:
                draft.Set(field, ReadText(ref reader, field.Name()));
                return true;
        }
    }

    private bool TryReadAttributes(ref Utf8JsonReader reader)
    {
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                return true;
            }

            if (!TryReadAttribute(ref reader))
            {
                break;
            }
        }

        return false;
    }

    private bool TryReadAttribute(ref Utf8JsonReader reader)
    {
        var name = draft.Share(ReadText(ref reader, "attributes"));
        if (!reader.Read())
        {
            return false;
        }

        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                draft.Reject(
                    Field.Attributes,
                    $"{Text.Quote(name)} must be text, a number, a boolean or null, not an object or a list"
                );
                return reader.TrySkip();
            case JsonTokenType.Null:
                draft.AddAttribute(name, null);
                return true;
            default:
                draft.AddAttribute(name, draft.Share(ReadText(ref reader, "attributes")));
                return true;
        }
    }

    /// <summary>A string's text, or a number or boolean as it is written. Valid until the next call.</summary>
    /// <param name="field">What is rejected if the text cannot be decoded.</param>
    private ReadOnlySpan<char> ReadText(ref Utf8JsonReader reader, string field)
    {
        if (reader.TokenType == JsonTokenType.Null)
        {
            return [];
        }

        if (reader.ValueSpan.Length > _text.Length)
        {
            _text = new char[reader.ValueSpan.Length * 2];
        }

        if (!reader.ValueIsEscaped && Ascii.ToUtf16(reader.ValueSpan, _text, out var length) == OperationStatus.Done)
        {
            return _text.AsSpan(0, length);
        }

        return Decode(ref reader, field);
    }

    private ReadOnlySpan<char> Decode(ref Utf8JsonReader reader, string field)
    {
        try
        {
            var length = reader.CopyString(_text);
            return _text.AsSpan(0, length);
        }
        catch (InvalidOperationException)
        {
            draft.Reject(field, Utf8.IsValid(reader.ValueSpan) ? "is not valid Unicode" : advice.NotUtf8);
            return [];
        }
    }
}
