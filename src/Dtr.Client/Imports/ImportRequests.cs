using Dtr.Core.Imports;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Imports;

/// <summary>What an importer asks a node, besides submitting records.</summary>
internal static class ImportRequests
{
    public static async Task<Page<SubjectFacts>> GetFactsAsync(
        this DtrClient client,
        string after,
        CancellationToken cancellation
    )
    {
        var query = new Wire.FactsQuery { After = after };
        var reply = await client.AskAsync(new Wire.Request { Facts = query }, cancellation);
        return reply.Facts.ToModel();
    }

    public static async Task<SourceState> GetSourceAsync(
        this DtrClient client,
        string source,
        CancellationToken cancellation
    )
    {
        var request = new Wire.SourceRequest { Name = source };
        var reply = await client.AskAsync(new Wire.Request { Source = request }, cancellation);
        return reply.Source.ToModel();
    }

    public static async Task<SourceState> UpdateSourceAsync(
        this DtrClient client,
        SourceUpdate update,
        CancellationToken cancellation
    )
    {
        var request = new Wire.SourceRequest
        {
            Name = update.Import.Source,
            Update = update.Import.ToWire(),
            Memory = update.Memory?.ToWire(),
            ExpectedRun = update.ExpectedRun,
        };
        var reply = await client.AskAsync(new Wire.Request { Source = request }, cancellation);
        return reply.Source.ToModel();
    }
}
