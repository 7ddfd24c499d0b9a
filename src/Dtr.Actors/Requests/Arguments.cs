using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Records;
using Dtr.Protocol.Subjects;

namespace Dtr.Actors.Requests;

/// <summary>Checks a request's arguments. A node cannot trust that a client did.</summary>
internal static class Arguments
{
    public static string Id(string name, string id) =>
        RecordRules.CheckId(name, id.Trim()) is { } problem
            ? throw new DtrException($"The {name} {problem.Cause}.")
            : id.Trim();

    /// <summary>Where a page starts: an id, or nothing for the first page.</summary>
    public static string Position(string after) =>
        after is "" || RecordRules.CheckId("", after) is null
            ? after
            : throw new DtrException("The cursor is not one that DTR gave out.");

    /// <summary>A place in the feed, or nothing for its start.</summary>
    public static long Cursor(string after) =>
        after is "" ? 0
        : long.TryParse(after, NumberStyles.None, CultureInfo.InvariantCulture, out var cursor) ? cursor
        : throw new DtrException(
            $"{Text.Quote(after)} is not a cursor. Give the cursor of the last change that you saw."
        );

    public static DateTimeOffset? Time(bool given, long ticks) =>
        !given ? null
        : RecordMapping.IsTime(ticks) ? Instants.FromTicks(ticks)
        : throw new DtrException("A time is out of range.");

    public static int PageSize(int limit) => limit is > 0 and < 2000 ? limit : 2000;
}
