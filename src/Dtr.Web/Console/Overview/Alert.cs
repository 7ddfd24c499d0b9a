namespace Dtr.Web.Console.Overview;

/// <summary>Something that needs an operator's attention. AlertText.razor has the words for each.</summary>
public abstract record Alert
{
    private Alert() { }

    internal sealed record Problem(string Message) : Alert;

    internal sealed record NotReady(string Reason) : Alert;

    internal sealed record Overdue(long Subjects) : Alert;

    internal sealed record Unreachable(string Address) : Alert;

    internal sealed record ImportUnfinished(string Source, DateTimeOffset AsOf) : Alert;

    internal sealed record ImportStale(string Source, DateTimeOffset ImportedAt) : Alert;

    internal sealed record RowsRejected(string Source, long Rows) : Alert;

    internal sealed record TargetPaused(string Target, string Reason) : Alert;

    internal sealed record TargetBraked(string Target, string Explanation) : Alert;

    internal sealed record TargetOrphaned(string Target, string Explanation) : Alert;

    internal sealed record StillEnabled(string Target, long Accounts) : Alert;

    internal sealed record ComparisonStopped(string Target, string Explanation) : Alert;

    internal sealed record TargetBehind(string Target, string Explanation) : Alert;

    internal sealed record DeliveryFailing(string Target, string Subject, string Cause) : Alert;

    internal sealed record MoreFailing(string Target, long Count) : Alert;
}
