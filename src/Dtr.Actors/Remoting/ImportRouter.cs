using Dtr.Actors.Hosting;
using Dtr.Core.Imports;
using Dtr.Protocol.Imports;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>The part of <see cref="RequestRouter"/> that answers importers and readers of their log.</summary>
internal sealed class ImportRouter(NodeFeatures features)
{
    public async Task<Wire.FactsPage> FactsAsync(Wire.FactsQuery query, CancellationToken cancellation)
    {
        var page = await features.Imports.GetFactsAsync(query.After, cancellation);
        return page.ToWire();
    }

    public async Task<Wire.SourceReply> SourceAsync(Wire.SourceRequest request, CancellationToken cancellation)
    {
        if (request.Update is null)
        {
            var current = await features.Imports.GetSourceAsync(request.Name, cancellation);
            return current.ToWire();
        }

        var import = request.Update.ToModel() with { Source = request.Name };
        var update = new SourceUpdate(import, request.Memory?.ToModel(), request.ExpectedRun);
        var updated = await features.Imports.UpdateSourceAsync(update, cancellation);

        // The first release's importer sends no memory, and knows nothing of the log.
        if (request.Memory is null && updated.LastImport?.Run == import.Run)
        {
            await features.ImportLog.WriteAsync(new RunDetails(RunOfOlderClient(import), []), cancellation);
        }

        return updated.ToWire();
    }

    public async Task<Wire.RunsReply> RunsAsync(Wire.RunsRequest request, CancellationToken cancellation)
    {
        var log = features.ImportLog;
        return request.KindCase switch
        {
            Wire.RunsRequest.KindOneofCase.Write => ReplyOf(
                await log.WriteAsync(request.Write.ToModel(), cancellation)
            ),
            Wire.RunsRequest.KindOneofCase.Approve => ReplyOf(
                await log.ApproveAsync(request.Approve, request.By, cancellation)
            ),
            Wire.RunsRequest.KindOneofCase.Dismiss => ReplyOf(
                await log.DismissAsync(request.Dismiss, request.By, cancellation)
            ),
            Wire.RunsRequest.KindOneofCase.Show => await ShowAsync(request.Show, cancellation),
            Wire.RunsRequest.KindOneofCase.List => await ListAsync(request.List, cancellation),
            _ => throw RequestRouter.UnknownRequest(),
        };
    }

    private static Wire.RunsReply ReplyOf(ImportRun run) => new() { Runs = { run.ToWire() } };

    private static ImportRun RunOfOlderClient(SourceImport import) =>
        new()
        {
            Token = import.Run,
            Source = import.Source,
            AsOf = import.AsOf,
            By = "an older dtr",
            Outcome = import.Finished ? ImportOutcome.Applied : ImportOutcome.Unfinished,
            Rows = import.Rows,
            Rejected = import.Rejected,
        };

    private async Task<Wire.RunsReply> ShowAsync(long id, CancellationToken cancellation)
    {
        var details = await features.ImportLog.FindAsync(id, cancellation);
        return new Wire.RunsReply { Details = details?.ToWire() };
    }

    private async Task<Wire.RunsReply> ListAsync(Wire.RunsQuery query, CancellationToken cancellation)
    {
        var source = query.HasSource ? query.Source : null;
        var page = await features.ImportLog.ListAsync(source, query.After, limit: 0, cancellation);
        return new Wire.RunsReply { Runs = { page.Items.Select(run => run.ToWire()) }, Next = page.Next ?? "" };
    }
}
