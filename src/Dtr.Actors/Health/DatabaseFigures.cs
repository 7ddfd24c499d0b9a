using Dtr.Core.Subjects;

namespace Dtr.Actors.Health;

/// <summary>
/// What the last check read from the database. These measure results, whichever node's work they are.
/// </summary>
internal sealed record DatabaseFigures
{
    /// <summary>Journal rows that the projector has yet to see.</summary>
    public long Backlog { get; init; }

    public TimeSpan OldestPendingAge { get; init; }

    /// <summary>Subjects with an action that should have fired by now, as far as the due index knows.</summary>
    public long Overdue { get; init; }

    /// <summary>When the oldest of those actions fell due.</summary>
    public DateTimeOffset? OverdueSince { get; init; }

    public HashSet<string> SetAsideIds { get; init; } = [];

    /// <summary>The first few.</summary>
    public IReadOnlyList<SetAsideSubject> SetAside { get; init; } = [];

    /// <summary>
    /// When a node noticed that the database had lost commits, unless an operator has acknowledged it.
    /// </summary>
    public DateTimeOffset? WentBackAt { get; init; }
}
