using Dtr.Core.Formats;

namespace Dtr.Core.Subjects;

/// <summary>What one sequence number of a subject's journal holds.</summary>
internal abstract record JournalItem
{
    /// <summary>Null if nothing of it can be read.</summary>
    public abstract Entry? Content { get; }
}

/// <summary>A journal row that cannot be read, is missing, or was once found so.</summary>
/// <param name="Readable">What it holds now, if it has been restored or was only in doubt.</param>
internal sealed record DamagedRow(long SequenceNumber, Entry? Readable) : JournalItem
{
    public override Entry? Content => Readable;
}

/// <summary>
/// An operator's verdict on damaged rows, by their sequence numbers. The rows themselves are never rewritten. The entry
/// that carries the verdict states the subject's whole schedule and announces its state anew.
/// </summary>
/// <param name="Restored">Their records count.</param>
/// <param name="Discarded">They cannot be read, and are given up.</param>
internal sealed record Mend(IReadOnlyList<long> Restored, IReadOnlyList<long> Discarded)
{
    /// <summary>A row that has changed since the verdict, for better or worse, needs a new one.</summary>
    public bool Settles(DamagedRow row) => (row.Readable is null ? Discarded : Restored).Contains(row.SequenceNumber);
}

/// <summary>A subject whose journal has a damaged row. Nothing fires for it, and its records are rejected.</summary>
/// <param name="NextDue">Its first scheduled action, as far as that is known.</param>
internal sealed record SetAsideSubject(string Subject, DateTimeOffset? NextDue);

internal sealed class SubjectSetAsideException(string subject)
    : DtrException($"The subject {Text.Quote(subject)} {Cause}.")
{
    /// <summary>The words that follow a subject's name.</summary>
    public const string Cause =
        "is set aside, because its journal has a damaged row. dtr mend brings it back, and dtr hold works meanwhile";
}
