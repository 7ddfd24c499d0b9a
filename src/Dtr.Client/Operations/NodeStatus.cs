using Dtr.Core.Formats;
using Dtr.Protocol.Subjects;

namespace Dtr.Client.Operations;

internal sealed record ClusterMember(string Address, string Status, bool Reachable);

/// <param name="ImportedAt">When an import last finished.</param>
/// <param name="Finished">False while the newest import runs, and after it was interrupted.</param>
internal sealed record SourceStatus(
    string Source,
    DateTimeOffset AsOf,
    DateTimeOffset? ImportedAt,
    bool Finished,
    long Rows,
    long Rejected
);

internal sealed record NodeStatus(
    bool Ready,
    string? NotReady,
    string Node,
    string Database,
    IReadOnlyList<ClusterMember> Members,
    long Subjects,
    long Backlog,
    long Overdue,
    ScheduledAction? NextDue,
    IReadOnlyList<SourceStatus> Sources
);

internal static class StatusRequests
{
    public static async Task<NodeStatus> GetStatusAsync(this DtrClient client, CancellationToken cancellation)
    {
        var status = (
            await client.Sender.AskAsync(new() { Status = new() }, cancellation).ConfigureAwait(false)
        ).Status;
        return new(
            !status.HasNotReady,
            status.HasNotReady ? status.NotReady : null,
            status.Node,
            status.Database,
            [.. status.Members.Select(member => new ClusterMember(member.Address, member.Status, member.Reachable))],
            status.Subjects,
            status.Backlog,
            status.Overdue,
            status.NextDue?.ToModel(status.NextDue.Subject),
            [
                .. status.Sources.Select(source => new SourceStatus(
                    source.Name,
                    Instants.FromTicks(source.AsOf),
                    source.HasImportedAt ? Instants.FromTicks(source.ImportedAt) : null,
                    source.Finished,
                    source.Rows,
                    source.Rejected
                )),
            ]
        );
    }
}
