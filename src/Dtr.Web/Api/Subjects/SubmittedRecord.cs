using Dtr.Intake.Records;

namespace Dtr.Web.Api.Subjects;

/// <summary>What became of one record of a body.</summary>
internal sealed record SubmittedRecord(
    int Line,
    string? Subject,
    string? EventId,
    Outcome Outcome,
    bool Conflict,
    string? Field,
    string? Cause,
    string? Warning
)
{
    public static SubmittedRecord Of(ReadRecord read, RecordResult result) =>
        new(
            read.Place.Line,
            read.Record?.Subject,
            read.Record?.EventId,
            result.Outcome,
            result.Conflict,
            result.Problem?.Field,
            result.Problem?.Cause,
            result.Warning
        );
}
