using Akka.Actor;
using Akka.Cluster.Sharding;
using Dtr.Core.Subjects;

namespace Dtr.Actors.Subjects;

/// <summary>Every command is safe to deliver twice.</summary>
internal abstract record SubjectCommand(string Subject)
{
    /// <summary>Comes back in the reply.</summary>
    public long Ticket { get; init; }
}

internal sealed record Submit(string Subject, Submission Submission) : SubjectCommand(Subject);

internal sealed record SetHold(string Subject, HoldOrder Order) : SubjectCommand(Subject);

internal sealed record Rewind(string Subject, string By) : SubjectCommand(Subject);

/// <summary>A hold for a subject whose journal has a damaged row.</summary>
internal sealed record HoldSetAside(string Subject, HoldOrder Order, Change? LastInFeed) : SubjectCommand(Subject);

internal sealed record MendSubject(string Subject, MendOrder Order, Change? LastInFeed) : SubjectCommand(Subject);

/// <summary>The due index has an action for this subject. There is no reply.</summary>
internal sealed record Wake(string Subject, DateTimeOffset DueAt) : SubjectCommand(Subject);

/// <summary>Sent only once all that the command did is on disk, or with the reason why nothing was done.</summary>
internal sealed record SubjectReply(long Ticket, IReadOnlyList<RecordResult> Results, string? Unavailable = null);

/// <summary>
/// Stops a subject after the commands before it. A <c>PoisonPill</c> would overtake those that wait on a write.
/// </summary>
internal sealed record Stop : INoSerializationVerificationNeeded
{
    public static readonly Stop Instance = new();
}

/// <summary>All nodes must agree on the number of shards, so it is no setting.</summary>
internal sealed class SubjectExtractor() : HashCodeMessageExtractor(maxNumberOfShards: 64)
{
    public override string? EntityId(object message) => (message as SubjectCommand)?.Subject;
}
