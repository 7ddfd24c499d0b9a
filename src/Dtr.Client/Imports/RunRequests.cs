using System.Runtime.CompilerServices;
using Dtr.Core.Imports;
using Dtr.Protocol.Imports;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Imports;

/// <summary>Writes and reads a node's log of imports.</summary>
internal static class RunRequests
{
    public static Task<ImportRun> WriteRunAsync(
        this DtrClient client,
        RunDetails details,
        CancellationToken cancellation
    ) => ChangeAsync(client, new Wire.RunsRequest { Write = details.ToWire() }, cancellation);

    public static Task<ImportRun> ApproveRunAsync(this DtrClient client, long id, CancellationToken cancellation) =>
        ChangeAsync(client, new Wire.RunsRequest { Approve = id, By = client.Name }, cancellation);

    public static Task<ImportRun> DismissRunAsync(this DtrClient client, long id, CancellationToken cancellation) =>
        ChangeAsync(client, new Wire.RunsRequest { Dismiss = id, By = client.Name }, cancellation);

    /// <summary>Null if there is no such run.</summary>
    public static async Task<RunDetails?> FindRunAsync(this DtrClient client, long id, CancellationToken cancellation)
    {
        var reply = await AskAsync(client, new Wire.RunsRequest { Show = id }, cancellation).ConfigureAwait(false);
        return reply.Details?.ToModel();
    }

    /// <summary>Newest first.</summary>
    /// <param name="source">Null for every source.</param>
    public static async IAsyncEnumerable<ImportRun> GetRunsAsync(
        this DtrClient client,
        string? source,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        var query = new Wire.RunsQuery();
        if (source is not null)
        {
            query.Source = source;
        }

        do
        {
            var reply = await AskAsync(client, new Wire.RunsRequest { List = query }, cancellation)
                .ConfigureAwait(false);
            foreach (var run in reply.Runs)
            {
                yield return run.ToModel();
            }

            query.After = reply.Next;
        } while (query.After is not "");
    }

    private static async Task<ImportRun> ChangeAsync(
        DtrClient client,
        Wire.RunsRequest request,
        CancellationToken cancellation
    )
    {
        var reply = await AskAsync(client, request, cancellation).ConfigureAwait(false);
        return reply.Runs[0].ToModel();
    }

    private static async Task<Wire.RunsReply> AskAsync(
        DtrClient client,
        Wire.RunsRequest request,
        CancellationToken cancellation
    )
    {
        var reply = await client.AskAsync(new Wire.Request { Runs = request }, cancellation);
        return reply.Runs;
    }
}
