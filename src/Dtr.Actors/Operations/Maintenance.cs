using Akka.Actor;
using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Actors.Subjects;
using Dtr.Core.Operations;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Operations;

/// <summary>The work of <c>dtr verify</c>, <c>rebuild</c>, <c>rewind</c> and <c>acknowledge</c>.</summary>
internal sealed class Maintenance(
    Ingress ingress,
    Database database,
    Projection projection,
    IActorRef gateway,
    NodeContext node
)
{
    private const int RewindPageSubjects = 2000;

    /// <summary>Compares the derived tables with the journal, and with <paramref name="repair"/> mends them.</summary>
    public Task<AuditPage> AuditAsync(string after, bool repair, CancellationToken cancellation) =>
        ingress.QueryAsync(
            async deadline =>
            {
                Arguments.CheckPosition(after);
                await projection.CatchUpAsync(deadline);
                return await Audit.PageAsync(database, after, repair, deadline);
            },
            cancellation
        );

    /// <summary>Returns the subjects whose horizon lay in the future. An empty page is the last.</summary>
    public Task<List<string>> RewindAsync(string after, string by, bool dryRun, CancellationToken cancellation) =>
        ingress.RunAsync(new Workload.Rewind(), deadline => RewindPageAsync(after, by, dryRun, deadline), cancellation);

    /// <summary>Removes the notice that the database went back. Returns when that was noticed, if it was.</summary>
    public Task<DateTimeOffset?> AcknowledgeAsync(CancellationToken cancellation) =>
        ingress.QueryAsync(
            deadline => database.WriteAsync(WriteLock.None, DataLossNotice.RemoveAsync, deadline),
            cancellation
        );

    private async Task<List<string>> RewindPageAsync(string after, string by, bool dryRun, CancellationToken deadline)
    {
        Arguments.CheckPosition(after);
        var operatorName = Arguments.Id("operator's name", by);
        await projection.CatchUpAsync(deadline);

        var subjects = await database.ReadAsync(
            session => SubjectTable.AheadAsync(session, node.Clock.GetUtcNow(), after, RewindPageSubjects),
            deadline
        );
        if (!dryRun)
        {
            var commands = subjects.Select(subject => new Rewind(subject, operatorName));
            await SubjectGateway.AskAsync(gateway, [.. commands], deadline);
        }

        return subjects;
    }
}
