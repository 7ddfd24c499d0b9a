using System.Text;
using System.Text.Json;
using Dtr.Core.Formats;

namespace Dtr.Intake.Records;

/// <summary>Reads one JSON object into a draft.</summary>
internal sealed class JsonRecordParser(RecordDraft draft, ReadAdvice advice)
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };
    private static readonly byte[][] Names = [.. RecordDraft.FieldNames.Select(Encoding.UTF8.GetBytes)];
    private char[] _text = new char[256];

    public RecordDraft Draft => draft;

    public List<string> UnknownFields { get; } = [];

    /// <summary>Returns the object's length in bytes, or 0 if it goes on past the end of <paramref name="json"/>.</summary>
    public int Parse(ReadOnlySpan<byte> json)
    {
        draft.Clear();
        UnknownFields.Clear();
        var reader = new Utf8JsonReader(json, isFinalBlock: false, new JsonReaderState(Lenient));
        reader.Read();
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                return (int)reader.BytesConsumed;
            }

            var field = FieldNamed(ref reader);
            if (!reader.Read() || !(field is { } known ? ReadField(ref reader, known) : reader.TrySkip()))
            {
                break;
            }
        }

        return 0;
    }

    private Field? FieldNamed(ref Utf8JsonReader reader)
    {
        var raw = reader.ValueSpan;
        for (var i = 0; i < Names.Length; i++)
        {
            if (raw.Length == Names[i].Length && raw.SequenceEqual(Names[i]))
            {
                return (Field)i;
            }
        }

        var name = TextOf(ref reader, "").Trim();
        for (var i = 0; i < Names.Length; i++)
        {
            if (name.Equals(RecordDraft.FieldNames[i], StringComparison.OrdinalIgnoreCase))
            {
                return (Field)i;
            }
        }

        UnknownFields.Add(draft.Share(name));
        return null;
    }

    private bool ReadField(ref Utf8JsonReader reader, Field field)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject when field == Field.Attributes:
                draft.Set(field, "");
                return ReadAttributes(ref reader);
            case JsonTokenType.StartObject or JsonTokenType.StartArray:
                draft.Reject(
                    field,
                    field == Field.Attributes
                        ? "must be an object of names and values"
                        : "must be a single value, not an object or a list"
                );
                return reader.TrySkip();
            default:
                draft.Set(field, TextOf(ref reader, RecordDraft.FieldNames[(int)field]));
                return true;
        }
    }

    private bool ReadAttributes(ref Utf8JsonReader reader)
    {
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                return true;
            }

            var name = draft.Share(TextOf(ref reader, "attributes"));
            if (!reader.Read())
            {
                break;
            }

            if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            {
                draft.AddAttribute(
                    name,
                    reader.TokenType == JsonTokenType.Null ? null : draft.Share(TextOf(ref reader, "attributes"))
                );
                continue;
            }

            draft.Reject(
                "attributes",
                $"{Text.Quote(name)} must be text, a number, a boolean or null, not an object or a list"
            );
            if (!reader.TrySkip())
            {
                break;
            }
        }

        return false;
    }

    /// <summary>A string's text, or a number or boolean as it is written. Valid until the next call.</summary>
    private ReadOnlySpan<char> TextOf(ref Utf8JsonReader reader, string field)
    {
        if (reader.ValueSpan.Length > _text.Length)
        {
            _text = new char[reader.ValueSpan.Length * 2];
        }

        if (reader.TokenType == JsonTokenType.Null)
        {
            return [];
        }

        return
            !reader.ValueIsEscaped
            && Ascii.ToUtf16(reader.ValueSpan, _text, out var length) == System.Buffers.OperationStatus.Done
            ? _text.AsSpan(0, length)
            : Decode(ref reader, field);
    }

    private ReadOnlySpan<char> Decode(ref Utf8JsonReader reader, string field)
    {
        try
        {
            return _text.AsSpan(0, reader.CopyString(_text));
        }
        catch (InvalidOperationException)
        {
            draft.Reject(
                field,
                System.Text.Unicode.Utf8.IsValid(reader.ValueSpan) ? "is not valid Unicode" : advice.NotUtf8
            );
            return [];
        }
    }
}
