using System.Text.Json;
using System.Text.Json.Serialization;

namespace Dtr.Core.Formats;

/// <summary>The one JSON spelling of everything that DTR prints, serves or delivers.</summary>
internal static class ContractJson
{
    public static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = new PrintableJsonEncoder(),
        Converters =
        {
            new Writer<DateTimeOffset>((json, time) => json.WriteStringValue(time.UtcDateTime)),
            new Writer<Operation>((json, operation) => json.WriteStringValue(operation.Word())),
            new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower),
            new Writer<AttributeSet>(Write),
            new Writer<SubjectState>(Write),
            new Writer<FactRecord>(Write),
            new Writer<ExplainedRecord>(Write),
        },
    };

    public static string Of<T>(T value) => JsonSerializer.Serialize(value, Options);

    private static void Write(Utf8JsonWriter json, AttributeSet attributes)
    {
        json.WriteStartObject();
        foreach (var (name, value) in attributes.Pairs)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, SubjectState state)
    {
        json.WriteStartObject();
        json.WriteString("subject"u8, state.Subject);
        json.WriteBoolean("active"u8, state.Active);
        json.WriteString("status"u8, state.Status.Word());
        json.WriteBoolean("held"u8, state.Held);
        json.WritePropertyName("attributes"u8);
        Write(json, state.Attributes);
        json.WriteStartArray("scheduled"u8);
        foreach (var action in state.Scheduled)
        {
            json.WriteStartObject();
            json.WriteString("factId"u8, action.FactId);
            json.WriteString("operation"u8, action.Operation.Word());
            json.WriteString("effectiveAt"u8, action.EffectiveAt.UtcDateTime);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, FactRecord record)
    {
        json.WriteStartObject();
        WriteFields(json, record);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, ExplainedRecord item)
    {
        json.WriteStartObject();
        WriteFields(json, item.Record);
        json.WriteString("receivedAt", item.ReceivedAt.UtcDateTime);
        json.WriteString("submittedBy", item.SubmittedBy);
        json.WriteString("verdict", item.Verdict.Word());
        json.WriteString("reason", item.Reason);
        if (item.SupersededBy is not null)
        {
            json.WriteString("supersededBy", item.SupersededBy);
        }

        json.WriteBoolean("conflict", item.Conflict);
        json.WritePropertyName("warnings");
        JsonSerializer.Serialize(json, item.Warnings, Options);
        json.WriteEndObject();
    }

    // A field that has its default is left out, as a source may leave it out.
    private static void WriteFields(Utf8JsonWriter json, FactRecord record)
    {
        json.WriteString("subject"u8, record.Subject);
        json.WriteString("factId"u8, record.FactId);
        json.WriteString("eventId"u8, record.EventId);
        json.WriteString("operation"u8, record.Operation.Word());
        json.WriteString("effectiveAt"u8, record.EffectiveAt.UtcDateTime);
        json.WriteString("modifiedAt"u8, record.ModifiedAt.UtcDateTime);
        json.WriteNumber("sequence"u8, record.Sequence);
        json.WriteNumber("revision"u8, record.Revision);
        json.WriteString("state"u8, record.State.Word());
        if (record.Engagement is not "")
        {
            json.WriteString("engagement"u8, record.Engagement);
        }

        if (record.EffectiveSequence != 0)
        {
            json.WriteNumber("effectiveSequence"u8, record.EffectiveSequence);
        }

        if (record.Attributes.Count > 0)
        {
            json.WritePropertyName("attributes"u8);
            Write(json, record.Attributes);
        }
    }

    private sealed class Writer<T>(Action<Utf8JsonWriter, T> write) : JsonConverter<T>
    {
        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            write(writer, value);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("These options only write. Records are read by Dtr.Intake.");
    }
}
