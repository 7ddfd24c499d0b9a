namespace Dtr.Core.Operations;

// The names are on the wire.
internal enum AuditedTable
{
    /// <summary>A client's reading of a table that a newer node has added.</summary>
    Unknown = 0,

    /// <summary>The journal disagrees with itself, which no rebuild can mend.</summary>
    Journal,
    Subjects,
    Schedule,
    Changes,
}

/// <summary>A place where a table is not what the journal says that it should be.</summary>
internal sealed record Difference(string Subject, AuditedTable Table, string Detail);

/// <param name="Subjects">How many were checked.</param>
/// <param name="Next">Where the next page starts, if there is one.</param>
internal sealed record AuditPage(int Subjects, IReadOnlyList<Difference> Differences, string? Next);
