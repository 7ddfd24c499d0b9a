namespace Dtr.Client.Operations;

internal sealed record Difference(string Subject, string Table, string Detail);

internal static class AuditRequests
{
    /// <summary>Compares every derived table with the journal, and with <paramref name="repair"/> mends what differs.</summary>
    public static async Task<(long Subjects, List<Difference> Differences)> AuditAsync(
        this DtrClient client,
        bool repair,
        Action<int>? onProgress,
        CancellationToken cancellation
    )
    {
        var (subjects, differences) = (0L, new List<Difference>());
        for (var after = ""; after is not null; )
        {
            var page = (
                await client
                    .Sender.AskAsync(
                        new()
                        {
                            Audit = new() { After = after, Repair = repair },
                        },
                        cancellation
                    )
                    .ConfigureAwait(false)
            ).Audit;
            subjects += page.Subjects;
            differences.AddRange(
                page.Differences.Select(difference => new Difference(
                    difference.Subject,
                    difference.Table,
                    difference.Detail
                ))
            );
            onProgress?.Invoke(page.Subjects);
            after = page.HasNext ? page.Next : null;
        }

        return (subjects, differences);
    }
}
