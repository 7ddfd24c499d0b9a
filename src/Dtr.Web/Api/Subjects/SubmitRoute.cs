using Dtr.Actors.Hosting;
using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using NodaTime;

namespace Dtr.Web.Api.Subjects;

/// <summary>Reads a body as <c>dtr send</c> reads a file, and answers for each record.</summary>
internal static class SubmitRoute
{
    // More than fit in a body if they are records at all.
    private const int MostRecords = 400_000;

    private static readonly TextParameter TimeZone = new("timeZone", "The zone of times that have no offset.");

    public static void Map(IEndpointRouteBuilder routes) =>
        routes
            .MapPost("/v1/events", SubmitAsync)
            .WithName("submit")
            .WithSummary("Submit records. Each that is not rejected is on disk when the answer comes")
            .WithQuery(TimeZone)
            .MayFailWith(DocumentedFailure.TooLarge)
            .AddOpenApiOperationTransformer(DescribeBodyAsync)
            .RequirePermission(Permission.Submit);

    private static async Task<SubmitResponse> SubmitAsync(HttpContext context, NodeFeatures node, BodyBudget budget)
    {
        var warnings = new List<string>();
        var options = new ReadOptions(ZoneOf(context.Request), Encoding: null, warnings.Add)
        {
            Advice = ReadAdvice.Http,
        };
        var body = new MemoryStream();
        using var file = new InputFile("The body", body);
        try
        {
            await budget.ReceiveAsync(context.Request, body, context.RequestAborted);
            var read = new JsonRecordReader("body", file.OpenUtf8(null), options).Read().Take(MostRecords + 1).ToList();
            EnsureRecords(read, body.Length);

            var scope = context.RequiredCaller().Scope;
            read = read.ConvertAll(item =>
                item.Record is null ? item : item with { Problem = scope.Check(item.Record) }
            );
            var records = read.Where(item => item.Problem is null).Select(item => item.Record).OfType<FactRecord>();
            var stored = await node.Commands.SubmitAsync(
                context.CallerName(),
                [.. records],
                null,
                context.RequestAborted
            );
            return SubmitResponse.Of(read, stored, warnings);
        }
        finally
        {
            budget.Release(body);
        }
    }

    private static DateTimeZone? ZoneOf(HttpRequest request)
    {
        if (TimeZone.Read(request) is not { } name)
        {
            return null;
        }

        return Zones.Find(name) ?? throw new DtrException($"{TimeZone.Name}: {Zones.Unknown(name)}.");
    }

    /// <summary>Refuses a body that is something else altogether. A bad record among others is only rejected.</summary>
    private static void EnsureRecords(List<ReadRecord> read, long bodyBytes)
    {
        // A problem names no field when the item is not a record at all.
        var hasNoRecord = read.Count > 0 && read.TrueForAll(item => item.Problem?.Field is "");
        var isEmpty = read.Count == 0 && bodyBytes == 0;
        if (hasNoRecord || isEmpty || read.Count > MostRecords)
        {
            var where = read is [{ Problem: { } problem } first, ..] ? $" See {first.Place.With(problem)}." : "";
            throw new DtrException($"The body must be a record, an array of records, or JSON Lines.{where}");
        }
    }

    private static async Task DescribeBodyAsync(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        var schema = await context.GetOrCreateSchemaAsync(typeof(FactRecord), null, cancellation);
        context.Document?.AddComponent(SchemaNames.Record, schema);

        var record = new OpenApiSchemaReference(SchemaNames.Record, context.Document);
        var records = new OpenApiSchema { Type = JsonSchemaType.Array, Items = record };
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/json"] = Content.Of(new OpenApiSchema { OneOf = [record, records] }),
                ["application/x-ndjson"] = Content.Text("A record on each line."),
            },
        };
    }
}
