using System.Diagnostics;
using Dtr.Actors.Subjects;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Access;

namespace Dtr.Web.Api.Subjects;

/// <summary>
/// The feed as server-sent events. Each event's id is its cursor, so a client that reconnects misses nothing.
/// </summary>
internal sealed class ChangeStream(FeedQueries feed, ChangeQuery query, CancellationToken stopping) : IResult
{
    public const string ContentType = "text/event-stream";

    // A comment now and then keeps proxies from closing a quiet stream.
    private const string KeepAlive = ":\n\n";
    private const int PollsBetweenKeepAlives = 60;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    // A check reads every token's file, so it is not made at each poll.
    private static readonly TimeSpan TokenCheckInterval = TimeSpan.FromSeconds(1.5);

    public async Task ExecuteAsync(HttpContext context)
    {
        var after = query.After;
        var sinceTokenCheck = Stopwatch.StartNew();
        for (var polls = 0L; !stopping.IsCancellationRequested; polls++)
        {
            if (sinceTokenCheck.Elapsed >= TokenCheckInterval)
            {
                if (context.Caller()?.IsStillValid() != true)
                {
                    return;
                }

                sinceTokenCheck.Restart();
            }

            // The first page comes before the first byte, so that a bad cursor still gets its 400.
            var page = await feed.GetChangesAsync(query with { After = after }, context.RequestAborted);
            if (polls == 0)
            {
                SetHeaders(context.Response);
            }

            var events = string.Concat(page.Items.Select(EventOf));
            var keepAlive = polls % PollsBetweenKeepAlives == 0 ? KeepAlive : "";
            await context.Response.WriteAsync(events + keepAlive, context.RequestAborted);

            if (page.Items is [.., var last])
            {
                after = last.Cursor;
            }

            if (page.Next is null)
            {
                await Task.Delay(PollInterval, context.RequestAborted);
            }
        }
    }

    private static void SetHeaders(HttpResponse response)
    {
        response.ContentType = ContentType;

        // Otherwise nginx holds events back until it has a buffer of them.
        response.Headers["X-Accel-Buffering"] = "no";
    }

    private static string EventOf(Change change) => $"id: {change.Cursor}\ndata: {ContractJson.Of(change)}\n\n";
}
