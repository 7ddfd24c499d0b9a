namespace Dtr.Web.Console.Upcoming;

/// <param name="NextPage">Where the next page begins, if there is one.</param>
public sealed record UpcomingModel(int DaysAhead, IReadOnlyList<UpcomingDay> Days, string? NextPage)
{
    public const int PageSize = 300;
}

/// <summary>The actions of one day in UTC, and how many people gain and lose access by them.</summary>
public sealed record UpcomingDay(DateTimeOffset Date, IReadOnlyList<UpcomingRow> Rows, int Gaining, int Losing);
