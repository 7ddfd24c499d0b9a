namespace Dtr.Core.Subjects;

/// <param name="Active">Those with access, so not those who are held.</param>
internal sealed record PeopleCounts(long Active, long Held, long Suspended, long Terminated, long NotStarted);

/// <param name="LatestChanges">Newest first.</param>
internal sealed record PeopleSummary(PeopleCounts Counts, IReadOnlyList<Change> LatestChanges);
