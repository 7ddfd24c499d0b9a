using System.Buffers.Text;
using Dtr.Protocol.Subjects;
using Google.Protobuf;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Subjects;

/// <summary>A scheduled action, and the subject's state once all the facts of its instant have applied.</summary>
internal sealed record UpcomingAction(ScheduledAction Action, bool HadAccess, State State);

/// <summary>Lists a page at a time, for callers that hand the cursor on.</summary>
internal static class PageRequests
{
    public static async Task<Page<SubjectState>> GetPeopleAsync(
        this DtrClient client,
        Wire.PeopleQuery query,
        CancellationToken cancellation
    )
    {
        var page = (await client.Sender.AskAsync(new() { People = query }, cancellation).ConfigureAwait(false)).People;
        return new([.. page.States.Select(state => state.ToModel())], page.HasNext ? page.Next : null);
    }

    public static async Task<Wire.Census> GetCensusAsync(this DtrClient client, CancellationToken cancellation) =>
        (await client.Sender.AskAsync(new() { Census = new() }, cancellation).ConfigureAwait(false)).Census;

    public static async Task<Page<Change>> GetChangesAsync(
        this DtrClient client,
        Wire.ChangesQuery query,
        CancellationToken cancellation
    )
    {
        var page = (
            await client.Sender.AskAsync(new() { Changes = query }, cancellation).ConfigureAwait(false)
        ).Changes;
        return new([.. page.Changes.Select(change => change.ToModel())], page.More ? page.Changes[^1].Cursor : null);
    }

    public static async Task<Page<UpcomingAction>> GetProspectsAsync(
        this DtrClient client,
        DateTimeOffset? until,
        string? after,
        int limit,
        CancellationToken cancellation
    )
    {
        var query = new Wire.UpcomingQuery
        {
            Until = (until ?? DateTimeOffset.MaxValue).UtcTicks,
            After = after is null ? null : Decode(after),
            Limit = limit,
            WithEffects = true,
        };
        var page = (
            await client.Sender.AskAsync(new() { Upcoming = query }, cancellation).ConfigureAwait(false)
        ).Actions;
        return new(
            [
                .. page.Actions.Zip(page.Effects, (action, effect) =>
                    new UpcomingAction(action.ToModel(action.Subject), effect.HadAccess, effect.State.ToModel())
                ),
            ],
            page.More ? Base64Url.EncodeToString(page.Actions[^1].ToByteArray()) : null
        );
    }

    private static Wire.Action Decode(string cursor)
    {
        try
        {
            return Wire.Action.Parser.ParseFrom(Base64Url.DecodeFromChars(cursor));
        }
        catch (Exception fault) when (fault is FormatException or InvalidProtocolBufferException)
        {
            throw new DtrException("The cursor is not one that DTR gave out.", fault);
        }
    }
}
