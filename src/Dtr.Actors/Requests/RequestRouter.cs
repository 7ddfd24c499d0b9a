using Dtr.Actors.Accounts;
using Dtr.Actors.Imports;
using Dtr.Actors.Operations;
using Dtr.Actors.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;
using Dtr.Storage.Subjects;
using static Dtr.Protocol.Wire.Request;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Requests;

/// <summary>Which code answers which request.</summary>
internal sealed class RequestRouter(
    Database database,
    SubjectCommands commands,
    SubjectQueries subjects,
    FeedQueries feed,
    PeopleQueries people,
    ImportQueries imports,
    TargetQueries targets,
    StatusQueries status
)
{
    public async Task<Wire.Reply> AnswerAsync(Wire.Request request, CancellationToken cancellation) =>
        request.KindCase switch
        {
            KindOneofCase.Ping => new() { Pong = status.Ping() },
            KindOneofCase.Status => new() { Status = await status.StatusAsync(cancellation) },
            KindOneofCase.Submit => new() { Receipt = await commands.SubmitAsync(request.Submit, cancellation) },
            KindOneofCase.Hold => new() { Hold = await commands.SetHoldAsync(request.Hold, cancellation) },
            KindOneofCase.Rewind => new() { Rewind = await commands.RewindAsync(request.Rewind, cancellation) },
            KindOneofCase.Show => new() { States = await subjects.ShowAsync(request.Show, cancellation) },
            KindOneofCase.History => new() { History = await subjects.HistoryAsync(request.History, cancellation) },
            KindOneofCase.Export => new() { States = await subjects.ExportAsync(request.Export, cancellation) },
            KindOneofCase.Upcoming => new() { Actions = await feed.UpcomingAsync(request.Upcoming, cancellation) },
            KindOneofCase.Changes => new() { Changes = await feed.ChangesAsync(request.Changes, cancellation) },
            KindOneofCase.People => new() { People = await people.FindAsync(request.People, cancellation) },
            KindOneofCase.Census => new() { Census = await people.CountAsync(cancellation) },
            KindOneofCase.Facts => new() { Facts = await imports.FactsAsync(request.Facts, cancellation) },
            KindOneofCase.Source => new() { Source = await imports.SourceAsync(request.Source, cancellation) },
            KindOneofCase.Targets => new() { Targets = await targets.ListAsync(request.Targets, cancellation) },
            KindOneofCase.Sync => new() { Sync = await targets.SyncAsync(request.Sync, cancellation) },
            KindOneofCase.Deliveries => new()
            {
                Deliveries = await targets.DeliveriesAsync(request.Deliveries, cancellation),
            },
            KindOneofCase.Audit => new() { Audit = await AuditAsync(request.Audit, cancellation) },
            _ => throw new DtrException(
                "The node does not know this request. It is older than the client: upgrade it."
            ),
        };

    private async Task<Wire.AuditPage> AuditAsync(Wire.AuditRequest request, CancellationToken cancellation)
    {
        await new Projection(database).CatchUpAsync(cancellation);
        return await Audit.PageAsync(database, Arguments.Position(request.After), request.Repair, cancellation);
    }
}
