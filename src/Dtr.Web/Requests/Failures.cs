using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;
using Dtr.Web.Access;
using Dtr.Web.Console;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Logging;

namespace Dtr.Web.Requests;

internal sealed class HttpRefusal(int status, string message) : DtrException(message)
{
    public int Status => status;
}

/// <summary>Turns every failure into problem details (RFC 9457), or for the console into a page.</summary>
internal static partial class Failures
{
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { StatusCode: 404 or 405, HasStarted: false })
            {
                await AnswerAsync(
                    context,
                    context.Response.StatusCode,
                    "There is no such route. /openapi/v1.json lists them, and the console is at /."
                );
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested || context.Response.HasStarted)
        {
            // A download that stops short must not look whole.
            context.Abort();
        }
        catch (Exception fault)
        {
            var (status, detail) = fault switch
            {
                HttpRefusal refusal => (refusal.Status, fault.Message),
                NodeUnavailableException unavailable => (
                    unavailable.IsBusy ? 429 : 503,
                    $"{fault.Message} Sending this again is safe."
                ),
                NoSuchSubjectException => (404, fault.Message),
                DtrException => (400, fault.Message),
                BadHttpRequestException { StatusCode: 413 } => (
                    413,
                    "The body is larger than the limit of 32 MiB. Send it in parts."
                ),
                BadHttpRequestException or InvalidDataException => (400, "The request's body could not be read."),
                _ => (500, "This is a fault in DTR. The node's log says where."),
            };

            if (status == 500)
            {
                LogFault(context.RequestServices.GetRequiredService<ILogger<HttpRefusal>>(), fault);
            }

            await AnswerAsync(context, status, detail);
        }
    }

    private static Task AnswerAsync(HttpContext context, int status, string detail)
    {
        var title = ReasonPhrases.GetReasonPhrase(status);
        context.Response.Headers.RetryAfter = status switch
        {
            429 => "1",
            503 => "5",
            _ => default,
        };
        context.Response.Headers.WWWAuthenticate = status == 401 ? "Bearer" : default;
        var result =
            !context.IsConsole()
                ? Results.Json(
                    new
                    {
                        type = "about:blank",
                        title,
                        status,
                        detail,
                    },
                    ContractJson.Options,
                    "application/problem+json",
                    status
                )
            : status == 401
                ? Results.Redirect(
                    Layout.Link(
                        "/sign-in",
                        (
                            "then",
                            HttpMethods.IsGet(context.Request.Method)
                                ? $"{context.Request.Path}{context.Request.QueryString}"
                                : null
                        )
                    )
                )
            : Layout.Page(
                context,
                title,
                $"""<h1>{title}</h1><p class="empty">{detail}</p><p><a href="/people">Find a person</a></p>""",
                status
            );
        return result.ExecuteAsync(context);
    }

    [LoggerMessage(LogLevel.Error, "An HTTP request failed")]
    private static partial void LogFault(ILogger log, Exception fault);
}
