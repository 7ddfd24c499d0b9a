using System.ComponentModel;
using Dtr.Intake.Records;

namespace Dtr.Web.Api.Subjects;

internal sealed record SubmitResponse(
    int Applied,
    int Stale,
    int Duplicate,
    int Rejected,
    int Conflicts,
    [property: Description("One for each record, in the body's order.")] IEnumerable<SubmittedRecord> Results,
    IReadOnlyList<string> Warnings
)
{
    /// <param name="stored">The node's answer, which covers only the records that could be read.</param>
    public static SubmitResponse Of(List<ReadRecord> read, Receipt stored, IReadOnlyList<string> warnings)
    {
        var storedResults = new Queue<RecordResult>(stored.Results);
        var results = new List<RecordResult>(read.Count);
        foreach (var item in read)
        {
            var result = item.Problem is { } problem ? RecordResult.Rejected(problem) : storedResults.Dequeue();
            results.Add(result);
        }

        var receipt = new Receipt(results);
        return new SubmitResponse(
            receipt.Applied,
            receipt.Stale,
            receipt.Duplicate,
            receipt.Rejected,
            receipt.Conflicts,
            read.Zip(results, SubmittedRecord.Of),
            warnings
        );
    }
}
