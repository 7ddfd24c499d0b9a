using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Requests;

namespace Dtr.Web.Api;

/// <summary>The feed as server-sent events. Each event's id is its cursor, so a client that reconnects misses nothing.</summary>
internal static class ChangeStream
{
    private const int PollsBetweenSigns = 60;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    public static async Task WriteAsync(HttpContext context, ChangeQuery query, CancellationToken stopping)
    {
        for (var polls = 0L; !stopping.IsCancellationRequested && context.Caller()?.IsStillValid() == true; polls++)
        {
            // The first page comes before the first byte, so that a bad cursor still gets its 400.
            var page = await context.Node().Feed.GetChangesAsync(query, context.RequestAborted);
            if (polls == 0)
            {
                (context.Response.ContentType, context.Response.Headers["X-Accel-Buffering"]) = (
                    "text/event-stream",
                    "no"
                );
            }

            // A comment now and then keeps proxies from closing a quiet stream.
            var text =
                string.Concat(page.Items.Select(change => $"id: {change.Cursor}\ndata: {ContractJson.Of(change)}\n\n"))
                + (polls % PollsBetweenSigns == 0 ? ":\n\n" : "");
            await context.Response.WriteAsync(text, context.RequestAborted);
            query = query with { After = page.Items is [.., var last] ? last.Cursor : query.After };
            await Task.Delay(page.Next is null ? PollInterval : TimeSpan.Zero, context.RequestAborted);
        }
    }
}
