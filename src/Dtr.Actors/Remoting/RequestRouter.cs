using Dtr.Actors.Hosting;
using Dtr.Actors.Subjects;
using Dtr.Core.Subjects;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;
using static Dtr.Protocol.Wire.Request;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Actors.Remoting;

/// <summary>Turns each wire request into one call to a feature, and the result into a wire reply.</summary>
internal sealed class RequestRouter(NodeFeatures features)
{
    private const int HistoryPageBytes = 8 * 1024 * 1024;

    private readonly ImportRouter _imports = new(features);
    private readonly AccountRouter _accounts = new(features);

    public static DtrException UnknownRequest() => new(Refusals.UnknownRequest);

    public async Task<Wire.Reply> AnswerAsync(Wire.Request request, CancellationToken cancellation) =>
        request.KindCase switch
        {
            KindOneofCase.Submit => new() { Receipt = await SubmitAsync(request.Submit, cancellation) },
            KindOneofCase.Hold => new() { Hold = await SetHoldAsync(request.Hold, cancellation) },
            KindOneofCase.Show => new() { States = await ShowAsync(request.Show, cancellation) },
            KindOneofCase.History => new() { History = await HistoryAsync(request.History, cancellation) },
            KindOneofCase.Export => new() { States = await ExportAsync(request.Export, cancellation) },
            KindOneofCase.Upcoming => new() { Actions = await UpcomingAsync(request.Upcoming, cancellation) },
            KindOneofCase.Changes => new() { Changes = await ChangesAsync(request.Changes, cancellation) },
            KindOneofCase.People => new() { People = await PeopleAsync(request.People, cancellation) },
            KindOneofCase.Census => new() { Census = await SummaryAsync(cancellation) },
            KindOneofCase.Facts => new() { Facts = await _imports.FactsAsync(request.Facts, cancellation) },
            KindOneofCase.Source => new() { Source = await _imports.SourceAsync(request.Source, cancellation) },
            KindOneofCase.Runs => new() { Runs = await _imports.RunsAsync(request.Runs, cancellation) },
            KindOneofCase.Targets => new() { Targets = await _accounts.TargetsAsync(request.Targets, cancellation) },
            KindOneofCase.Sync => new() { Sync = await _accounts.SyncAsync(request.Sync, cancellation) },
            KindOneofCase.Deliveries => new()
            {
                Deliveries = await _accounts.DeliveriesAsync(request.Deliveries, cancellation),
            },
            KindOneofCase.Accounts => new()
            {
                Accounts = await _accounts.AccountsAsync(request.Accounts, cancellation),
            },
            KindOneofCase.Link => new() { Link = await _accounts.LinkAsync(request.Link, cancellation) },
            KindOneofCase.MoveTarget => new() { Targets = await _accounts.MoveAsync(request.MoveTarget, cancellation) },
            KindOneofCase.DropTarget => new() { Targets = await _accounts.DropAsync(request.DropTarget, cancellation) },
            KindOneofCase.Ping => new() { Pong = PeerPing.Answer(features.Status) },
            KindOneofCase.Status => new() { Status = await StatusAsync(cancellation) },
            KindOneofCase.Audit => new() { Audit = await AuditAsync(request.Audit, cancellation) },
            KindOneofCase.Rewind => new() { Rewind = await RewindAsync(request.Rewind, cancellation) },
            KindOneofCase.Mend => new() { Mend = await MendAsync(request.Mend, cancellation) },
            KindOneofCase.Acknowledge => new() { Acknowledge = await AcknowledgeAsync(cancellation) },
            _ => throw UnknownRequest(),
        };

    private static IncomingRecord Decode(Wire.Record record) =>
        record.CheckShape() is { } problem
            ? new IncomingRecord.Malformed(problem)
            : new IncomingRecord.Readable(record.ToModel(record.Subject));

    private async Task<Wire.Receipt> SubmitAsync(Wire.Submission submission, CancellationToken cancellation)
    {
        var batch = new IncomingBatch(
            Id: submission.Id != 0 ? submission.Id : Random.Shared.NextInt64(),
            submission.By,
            submission.Records.Select(Decode),
            Subjects: submission.Records.DistinctBy(record => record.Subject).Count(),
            Bytes: submission.CalculateSize()
        );
        var results = await features.Commands.SubmitBatchAsync(batch, cancellation);
        return new Wire.Receipt { Results = { results.Select(result => result.ToWire()) } };
    }

    private async Task<Wire.HoldReply> SetHoldAsync(Wire.HoldRequest request, CancellationToken cancellation)
    {
        var order = new HoldOrder(request.Id, request.By, Holds: !request.Release, request.Reason);
        var result = await features.Commands.SetHoldAsync(request.Subject, order, cancellation);
        if (result is null)
        {
            return new Wire.HoldReply();
        }

        return new Wire.HoldReply { State = result.State.ToWire(), SourceHolds = { result.SourceHolds } };
    }

    private async Task<Wire.StatePage> ShowAsync(Wire.SubjectQuery query, CancellationToken cancellation)
    {
        var state = await features.Subjects.GetStateAsync(query.ToModel(), cancellation);
        return state is null ? new Wire.StatePage() : new Wire.StatePage { States = { state.ToWire() } };
    }

    private async Task<Wire.HistoryPage> HistoryAsync(Wire.SubjectQuery query, CancellationToken cancellation)
    {
        var history = await features.Subjects.GetHistoryAsync(query.ToModel(), cancellation) ?? [];
        var page = new Wire.HistoryPage();
        var bytes = 0L;
        foreach (var item in history.Skip(query.Skip))
        {
            var encoded = item.ToWire();
            bytes += encoded.CalculateSize();
            if (bytes > HistoryPageBytes)
            {
                page.More = true;
                break;
            }

            page.Records.Add(encoded);
        }

        return page;
    }

    private async Task<Wire.StatePage> ExportAsync(Wire.ExportQuery query, CancellationToken cancellation)
    {
        var at = WireValues.OptionalTime(query.HasAt, query.At);
        var page = await features.Subjects.ExportAsync(at, query.After, cancellation);
        if (page.SetAside.Count > 0 && !query.TakesSetAside)
        {
            throw new SubjectSetAsideException(page.SetAside[0]);
        }

        return page.ToWire();
    }

    private async Task<Wire.ActionPage> UpcomingAsync(Wire.UpcomingQuery query, CancellationToken cancellation)
    {
        if (query.WithEffects)
        {
            var withEffects = await features.Feed.GetUpcomingWithEffectsAsync(query.ToModel(), cancellation);
            return withEffects.ToWire();
        }

        var page = await features.Feed.GetUpcomingAsync(query.ToModel(), cancellation);
        return page.ToWire();
    }

    private async Task<Wire.ChangePage> ChangesAsync(Wire.ChangesQuery query, CancellationToken cancellation)
    {
        var page = await features.Feed.GetChangesAsync(query.ToModel(), cancellation);
        return page.ToWire();
    }

    private async Task<Wire.PeoplePage> PeopleAsync(Wire.PeopleQuery query, CancellationToken cancellation)
    {
        var page = await features.People.FindAsync(query.ToModel(), cancellation);
        return page.ToPeoplePage();
    }

    private async Task<Wire.Census> SummaryAsync(CancellationToken cancellation)
    {
        var summary = await features.People.GetSummaryAsync(cancellation);
        return summary.ToWire();
    }

    private async Task<Wire.NodeStatus> StatusAsync(CancellationToken cancellation)
    {
        var status = await features.Status.GetAsync(cancellation);
        return status.ToWire();
    }

    private async Task<Wire.AuditPage> AuditAsync(Wire.AuditRequest request, CancellationToken cancellation)
    {
        var page = await features.Maintenance.AuditAsync(request.After, request.Repair, cancellation);
        return page.ToWire();
    }

    private async Task<Wire.RewindPage> RewindAsync(Wire.RewindRequest request, CancellationToken cancellation)
    {
        var subjects = await features.Maintenance.RewindAsync(request.After, request.By, request.DryRun, cancellation);
        return new Wire.RewindPage { Subjects = { subjects } };
    }

    private async Task<Wire.MendReply> MendAsync(Wire.MendRequest request, CancellationToken cancellation)
    {
        var order = new MendOrder(request.Id, request.By, request.Discard);
        var result = await features.SetAside.MendAsync(request.Subject, order, cancellation);
        return new Wire.MendReply { State = result?.State.ToWire(), Mend = result?.Mend?.ToWire() };
    }

    private async Task<Wire.AcknowledgeReply> AcknowledgeAsync(CancellationToken cancellation)
    {
        var noticedAt = await features.Maintenance.AcknowledgeAsync(cancellation);
        return noticedAt is { } time
            ? new Wire.AcknowledgeReply { NoticedAt = time.UtcTicks }
            : new Wire.AcknowledgeReply();
    }
}
