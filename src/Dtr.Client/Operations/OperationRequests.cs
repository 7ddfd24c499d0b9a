using Dtr.Core.Operations;
using Dtr.Core.Subjects;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Serialization;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Operations;

/// <summary>All that an audit of the whole database found.</summary>
internal sealed record AuditResult(long Subjects, List<Difference> Differences);

internal static class OperationRequests
{
    public static async Task<NodeStatus> GetStatusAsync(this DtrClient client, CancellationToken cancellation)
    {
        var reply = await client.AskAsync(new Wire.Request { Status = new Wire.Empty() }, cancellation);
        return reply.Status.ToModel();
    }

    /// <summary>
    /// Compares every derived table with the journal, and with <paramref name="repair"/> mends what differs.
    /// </summary>
    public static async Task<AuditResult> AuditAsync(
        this DtrClient client,
        bool repair,
        Action<int>? onProgress,
        CancellationToken cancellation
    )
    {
        var subjects = 0L;
        var differences = new List<Difference>();
        var after = "";
        while (after is not null)
        {
            var request = new Wire.AuditRequest { After = after, Repair = repair };
            var reply = await client.AskAsync(new Wire.Request { Audit = request }, cancellation);
            var page = reply.Audit.ToModel();
            subjects += page.Subjects;
            differences.AddRange(page.Differences);
            onProgress?.Invoke(page.Subjects);
            after = page.Next;
        }

        return new AuditResult(subjects, differences);
    }

    /// <summary>Returns the subjects whose horizon lay in the future.</summary>
    public static async Task<List<string>> RewindAsync(
        this DtrClient client,
        bool dryRun,
        CancellationToken cancellation
    )
    {
        var subjects = new List<string>();
        while (true)
        {
            var request = new Wire.RewindRequest
            {
                After = subjects.LastOrDefault(""),
                By = client.Name,
                DryRun = dryRun,
            };
            var reply = await client.AskAsync(new Wire.Request { Rewind = request }, cancellation);
            if (reply.Rewind.Subjects.Count == 0)
            {
                return subjects;
            }

            subjects.AddRange(reply.Rewind.Subjects);
        }
    }

    /// <summary>Brings back a subject that is set aside. Null if there is no such subject.</summary>
    public static async Task<MendResult?> MendAsync(
        this DtrClient client,
        string subject,
        bool discard,
        CancellationToken cancellation
    )
    {
        var request = new Wire.MendRequest
        {
            Subject = subject,
            Id = Random.Shared.NextInt64(),
            By = client.Name,
            Discard = discard,
        };
        var reply = await client.AskAsync(new Wire.Request { Mend = request }, cancellation);
        return reply.Mend.State is { } state ? new MendResult(state.ToModel(), reply.Mend.Mend?.ToModel()) : null;
    }

    /// <summary>Removes the notice that the database went back. Returns when that was noticed, if it was.</summary>
    public static async Task<DateTimeOffset?> AcknowledgeAsync(this DtrClient client, CancellationToken cancellation)
    {
        var reply = await client.AskAsync(new Wire.Request { Acknowledge = new Wire.Empty() }, cancellation);
        return WireValues.OptionalTime(reply.Acknowledge.HasNoticedAt, reply.Acknowledge.NoticedAt);
    }
}
