using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Web.Access;
using Dtr.Web.Requests;

namespace Dtr.Web.Api;

/// <summary><c>POST /v1/events</c>: reads a body as <c>dtr send</c> reads a file, and answers for each record.</summary>
internal sealed class EventsEndpoint
{
    public const int MostBytes = 32 * 1024 * 1024;

    // More than fit in a body if they are records at all.
    private const int MostRecords = 400_000;

    private long _bytesInFlight;

    public async Task<object?> SubmitAsync(HttpContext context)
    {
        var zone = Query.Of(context, "timeZone")["timeZone"] is { } name
            ? Zones.Find(name) ?? throw new DtrException($"timeZone: {Zones.Unknown(name)}.")
            : null;
        var (body, warnings) = (new MemoryStream(), new List<string>());
        using var file = new InputFile("The body", body);
        try
        {
            await ReceiveAsync(context, body);
            var options = new ReadOptions(zone, Encoding: null, warnings.Add) { Advice = ReadAdvice.Http };
            var read = new JsonRecordReader("body", file.OpenUtf8(null), options).Read().Take(MostRecords + 1).ToList();
            if (
                read.Count > MostRecords
                || (read.Count > 0 ? read.TrueForAll(item => item.Problem?.Field is "") : body.Length == 0)
            )
            {
                throw new DtrException(
                    $"The body must be a record, an array of records, or JSON Lines.{(read is [{ Problem: { } problem } first, ..] ? $" See {first.Place.With(problem)}." : "")}"
                );
            }

            var stored = new Queue<RecordResult>(
                (
                    await context
                        .Node()
                        .Commands.SubmitAsync(
                            context.CallerName(),
                            [.. read.Select(item => item.Record).OfType<FactRecord>()],
                            null,
                            context.RequestAborted
                        )
                ).Results
            );
            return Answer(
                read,
                new(
                    read.ConvertAll(item =>
                        item.Problem is { } problem ? RecordResult.Rejected(problem) : stored.Dequeue()
                    )
                ),
                warnings
            );
        }
        finally
        {
            Interlocked.Add(ref _bytesInFlight, -body.Length);
        }
    }

    private static object Answer(List<ReadRecord> read, Receipt receipt, List<string> warnings) =>
        new
        {
            receipt.Applied,
            receipt.Stale,
            receipt.Duplicate,
            receipt.Rejected,
            receipt.Conflicts,
            Results = read.Zip(receipt.Results, (item, result) => new
                {
                    item.Place.Line,
                    item.Record?.Subject,
                    item.Record?.EventId,
                    result.Outcome,
                    result.Conflict,
                    result.Problem?.Field,
                    result.Problem?.Cause,
                    result.Warning,
                }),
            Warnings = warnings,
        };

    // Bodies are held whole, so that each subject's records are judged together. This bounds the memory that they take.
    private async Task ReceiveAsync(HttpContext context, MemoryStream body)
    {
        var buffer = new byte[16 * 1024];
        while (await context.Request.Body.ReadAsync(buffer, context.RequestAborted) is > 0 and var count)
        {
            body.Write(buffer, 0, count);
            if (Interlocked.Add(ref _bytesInFlight, count) > 2 * MostBytes)
            {
                throw new HttpRefusal(
                    429,
                    "The node has as many records in flight as it allows. Sending this again is safe."
                );
            }
        }

        body.Position = 0;
    }
}
