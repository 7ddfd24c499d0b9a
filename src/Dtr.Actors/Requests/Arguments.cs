using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Records;

namespace Dtr.Actors.Requests;

/// <summary>Checks a request's arguments. A node cannot trust that a client did.</summary>
internal static class Arguments
{
    private const int LargestPage = 2000;

    /// <summary>The id without the spaces around it.</summary>
    public static string Id(string name, string id)
    {
        var trimmed = id.Trim();
        if (RecordRules.CheckId(name, trimmed) is { } problem)
        {
            throw new DtrException($"The {name} {problem.Cause}.");
        }

        return trimmed;
    }

    /// <summary>Where a page starts: after an id, or after nothing for the first page.</summary>
    public static void CheckPosition(string after)
    {
        if (after is not "" && RecordRules.CheckId("", after) is not null)
        {
            throw new DtrException("The cursor is not one that DTR gave out.");
        }
    }

    /// <summary>A place in the feed, or nothing for its start.</summary>
    public static long FeedCursor(string after)
    {
        if (after is "")
        {
            return 0;
        }

        if (!long.TryParse(after, NumberStyles.None, CultureInfo.InvariantCulture, out var cursor))
        {
            throw new DtrException(
                $"{Text.Quote(after)} is not a cursor. Give the cursor of the last change that you saw."
            );
        }

        return cursor;
    }

    public static int PageSize(int limit) => limit is > 0 and < LargestPage ? limit : LargestPage;
}
