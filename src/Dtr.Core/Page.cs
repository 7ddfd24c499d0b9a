namespace Dtr.Core;

/// <summary>A part of a list that may be too long for one answer.</summary>
/// <param name="Next">The cursor of the next page, if there is one.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);
