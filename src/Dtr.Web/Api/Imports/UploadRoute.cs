using Dtr.Actors.Imports;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Web.Access;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Parameters;
using Dtr.Web.Api.Subjects;
using Dtr.Web.Requests;
using Microsoft.OpenApi;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Dtr.Web.Api.Imports;

/// <summary>Imports a body as <c>dtr import</c> does a file, with the mapping of one of the node's sources.</summary>
internal static class UploadRoute
{
    private const string FileName = "The upload";

    private static readonly TimeParameter AsOf = new("asOf", "When the export was made. By default, now.");
    private static readonly FlagParameter DryRun = new("dryRun", "Count what would change, and change nothing.");

    public static void Map(IEndpointRouteBuilder routes) =>
        routes
            .MapPost("/v1/sources/{name}/imports", UploadAsync)
            .WithName("upload")
            .WithSummary("Import an HR export with its source's mapping")
            .WithQuery(AsOf, DryRun)
            .Produces<ImportSummary>(Status200OK)
            .Produces<ImportSummary>(Status409Conflict)
            .Produces<ImportSummary>(Status422UnprocessableEntity)
            .MayFailWith(DocumentedFailure.NoSource, DocumentedFailure.TooLarge)
            .Describe(DescribeBodyAndOutcomes)
            .RequirePermission(Permission.Submit);

    private static async Task<IResult> UploadAsync(
        string name,
        HttpContext context,
        SourceImports sources,
        BodyBudget budget
    )
    {
        var source = Uri.UnescapeDataString(name);
        EnsurePermitted(context.RequiredCaller(), source, sources);
        EnsureBareFile(context.Request);
        var asOf = AsOf.Read(context.Request);
        var options = new ImportOptions(context.CallerName()) { DryRun = DryRun.Read(context.Request) ?? false };

        // The body is held in memory, since it has columns that nobody mapped, and whole, so that a part applies nothing.
        var body = new MemoryStream();
        try
        {
            await ReceiveAsync(context, budget, body);
            using var file = new InputFile(FileName, new MemoryStream(body.GetBuffer(), 0, (int)body.Length));
            var summary = await ImportAsync(sources, source, file, asOf, options);
            return Results.Json(summary, ContractJson.Options, statusCode: StatusOf(summary.Outcome));
        }
        finally
        {
            budget.Release(body);
        }
    }

    private static void EnsurePermitted(Caller caller, string source, SourceImports sources)
    {
        if (!sources.Has(source))
        {
            throw new HttpRefusal(
                Status404NotFound,
                $"There is no source {Text.Quote(source)}. Add it under dtr.sources in the node's settings."
            );
        }

        if (!caller.Scope.HasSource(source))
        {
            throw new HttpRefusal(
                Status403Forbidden,
                $"The token {Text.Quote(caller.Name)} may not upload to {Text.Quote(source)}. "
                    + "Add that to its sources in the node's settings."
            );
        }
    }

    // A form's own lines could pass for a report's title and footer.
    private static void EnsureBareFile(HttpRequest request)
    {
        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new DtrException(
                "The body must be the file itself, and not a form. With curl, use --data-binary @FILE."
            );
        }
    }

    private static async Task ReceiveAsync(HttpContext context, BodyBudget budget, MemoryStream body)
    {
        try
        {
            await budget.ReceiveAsync(context.Request, body, context.RequestAborted);
        }
        catch (BadHttpRequestException fault) when (fault.StatusCode == Status413PayloadTooLarge)
        {
            throw new HttpRefusal(
                Status413PayloadTooLarge,
                "The export is larger than the limit of 32 MiB. Do not split it, since each part would count as the whole: "
                    + "leave out columns, use dtr import, or let the node fetch it."
            );
        }
    }

    private static async Task<ImportSummary> ImportAsync(
        SourceImports sources,
        string source,
        InputFile file,
        DateTimeOffset? asOf,
        ImportOptions options
    )
    {
        // They are kept in the log of runs.
        var findings = new Findings(note: _ => { }, warn: _ => { }, reject: _ => { });
        try
        {
            // A run goes on to its end even if its client hangs up, so that it is never left half applied.
            var result = await sources.ImportAsync(source, file, asOf, options, findings, CancellationToken.None);
            return result.Summary;
        }
        catch (ImportRefusedException refusal)
        {
            return refusal.Summary;
        }
    }

    private static int StatusOf(ImportOutcome outcome) =>
        outcome switch
        {
            ImportOutcome.Stopped => Status409Conflict,
            ImportOutcome.Refused => Status422UnprocessableEntity,
            _ => Status200OK,
        };

    private static void DescribeBodyAndOutcomes(OpenApiOperation operation)
    {
        var file = new OpenApiSchema
        {
            Type = JsonSchemaType.String,
            Format = "binary",
            Description = "The export as it is: CSV, xlsx or JSON.",
        };
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/octet-stream"] = Content.Of(file) },
        };
        operation.Responses?[$"{Status200OK}"].Description = "Applied or previewed. Some rows may be rejected.";
        operation.Responses?[$"{Status409Conflict}"].Description = "The guard stopped it. Nothing was applied.";
        operation
            .Responses
            ?[$"{Status422UnprocessableEntity}"].Description = "The file is refused. Nothing was applied.";
    }
}
