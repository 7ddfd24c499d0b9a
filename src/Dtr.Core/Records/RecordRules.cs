using System.Text;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;

namespace Dtr.Core.Records;

/// <summary>What makes a record acceptable. Readers, the client and the node all ask here.</summary>
internal static class RecordRules
{
    public const string EveryEngagement = "*";

    /// <summary>The rules that hold anywhere, with or without a node.</summary>
    public static Problem? Check(FactRecord record) =>
        CheckId("subject", record.Subject)
        ?? CheckId("factId", record.FactId)
        ?? CheckId("eventId", record.EventId)
        ?? (record.Engagement is "" ? null : CheckId("engagement", record.Engagement))
        ?? CheckKind(record)
        ?? CheckAttributes(record);

    /// <summary>The rules for a record that is submitted to a node whose clock reads <paramref name="now"/>.</summary>
    public static Problem? CheckSubmitted(FactRecord record, DateTimeOffset now) =>
        Check(record)
        ?? CheckNotReserved("factId", record.FactId)
        ?? CheckNotReserved("engagement", record.Engagement)
        ?? CheckNotAhead(record.ModifiedAt, now);

    public static Problem? CheckId(string field, string id)
    {
        if (string.IsNullOrWhiteSpace(id))
        {
            return new(field, "is empty");
        }

        if (IsLongerThan(id, Limits.IdCharacters))
        {
            return new(field, $"is longer than the limit of {Limits.IdCharacters} characters");
        }

        if (!id.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return null;
        }

        return id.Any(char.IsControl)
            ? new(field, $"{Text.Quote(id)} has a control character")
            : CheckUnicode(field, id);
    }

    public static Problem? CheckValue(string field, string value)
    {
        if (IsLongerThan(value, Limits.ValueCharacters))
        {
            return new(field, "is longer than the limit of 4,096 characters");
        }

        return value.Contains('\0') ? new(field, "has a NUL character") : CheckUnicode(field, value);
    }

    private static Problem? CheckNotAhead(DateTimeOffset modifiedAt, DateTimeOffset now)
    {
        if (modifiedAt <= now + Limits.ModifiedAhead)
        {
            return null;
        }

        var cause =
            $"{Instants.Format(modifiedAt)} is more than a day ahead of the node's clock, "
            + "so no correction could beat it; check the source's clock";
        return new("modifiedAt", cause);
    }

    private static Problem? CheckKind(FactRecord record) =>
        record switch
        {
            { Operation: < Operation.Hire or > Operation.Release } => new(
                "operation",
                $"is not one of {Words.Choices<Operation>()}"
            ),
            { State: not (RecordState.Active or RecordState.Canceled) } => new("state", "is not ACTIVE or CANCELED"),
            { Engagement: EveryEngagement, Operation: not Operation.Terminate } => new(
                "engagement",
                "\"*\" is allowed only with TERMINATE"
            ),
            _ => null,
        };

    private static Problem? CheckAttributes(FactRecord record)
    {
        if (record.Attributes.Count > Limits.RecordAttributes)
        {
            return new("attributes", $"{record.Attributes.Count} are more than the limit of {Limits.RecordAttributes}");
        }

        var bytes = Size(record.Subject) + Size(record.FactId) + Size(record.EventId) + Size(record.Engagement);
        foreach (var (name, value) in record.Attributes.Pairs)
        {
            if (CheckId("attributes", name) is { } badName)
            {
                return badName with { Cause = $"a name {badName.Cause}" };
            }

            if (value is not null && CheckValue(name, value) is { } badValue)
            {
                return badValue with { Field = $"attributes.{name}" };
            }

            bytes += Size(name) + Size(value ?? "");
        }

        return bytes > Limits.RecordBytes ? new("attributes", "make the record larger than the limit of 64 KiB") : null;
    }

    private static Problem? CheckNotReserved(string field, string id) =>
        id.StartsWith(OperatorFacts.Prefix, StringComparison.Ordinal)
            ? new(
                field,
                $"{Text.Quote(id)} begins with \"{OperatorFacts.Prefix}\", "
                    + "which belongs to dtr hold and dtr release; use another name"
            )
            : null;

    // UTF-8 cannot carry half a surrogate pair, so two different ids would become one on disk.
    private static Problem? CheckUnicode(string field, string text)
    {
        for (var i = text.AsSpan().IndexOfAnyInRange('\ud800', '\udfff'); i >= 0 && i < text.Length; i++)
        {
            if (char.IsSurrogate(text[i]) && !char.IsSurrogatePair(text, i++))
            {
                return new(field, "is not valid Unicode");
            }
        }

        return null;
    }

    private static bool IsLongerThan(string text, int characters) =>
        text.Length > characters && text.EnumerateRunes().Count() > characters;

    private static int Size(string text) => Encoding.UTF8.GetByteCount(text);
}
