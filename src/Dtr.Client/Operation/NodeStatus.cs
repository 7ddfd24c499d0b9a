namespace Dtr.Client;

internal sealed record MemberStatus(string Address, string Status, bool Reachable);

internal sealed record NodeStatus(
    bool Ready,
    string? NotReady,
    string Node,
    string Database,
    IReadOnlyList<MemberStatus> Members,
    long Subjects,
    long Backlog,
    long Overdue,
    ScheduledAction? NextDue);

internal static class StatusRequests
{
    public static async Task<NodeStatus> GetStatusAsync(this DtrClient client, CancellationToken cancellation)
    {
        var status = (await client.Exchange.AskAsync(new() { Status = new() }, cancellation).ConfigureAwait(false)).Status;
        return new(
            !status.HasNotReady,
            status.HasNotReady ? status.NotReady : null,
            status.Node,
            status.Database,
            [.. status.Members.Select(member => new MemberStatus(member.Address, member.Status, member.Reachable))],
            status.Subjects,
            status.Backlog,
            status.Overdue,
            status.NextDue?.ToModel(status.NextDue.Subject));
    }
}
