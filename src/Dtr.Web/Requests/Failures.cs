using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Subjects;
using Dtr.Web.Console.Errors;
using Microsoft.Extensions.Logging;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Dtr.Web.Requests;

/// <summary>Turns every failure into problem details, or for the console into a page.</summary>
internal static partial class Failures
{
    private const string BusyRetrySeconds = "1";
    private const string UnavailableRetrySeconds = "5";
    private const string NoSuchRoute = "There is no such route. /openapi/v1.json lists them, and the console is at /.";

    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { StatusCode: Status404NotFound or Status405MethodNotAllowed, HasStarted: false })
            {
                await AnswerAsync(context, ProblemResponse.Of(context.Response.StatusCode, NoSuchRoute));
            }
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            context.Abort();
        }
        catch (Exception fault)
        {
            var problem = ProblemOf(fault);
            if (problem.Status == Status500InternalServerError)
            {
                LogFault(context.RequestServices.GetRequiredService<ILogger<HttpRefusal>>(), fault);
            }

            if (context.Response.HasStarted)
            {
                // A download that stops short must not look whole.
                context.Abort();
                return;
            }

            await AnswerAsync(context, problem);
        }
    }

    private static ProblemResponse ProblemOf(Exception fault) =>
        fault switch
        {
            HttpRefusal refusal => ProblemResponse.Of(refusal.Status, fault.Message),
            NodeUnavailableException unavailable => ProblemResponse.Of(
                unavailable.IsBusy ? Status429TooManyRequests : Status503ServiceUnavailable,
                $"{fault.Message} Sending this again is safe."
            ),
            NoSuchSubjectException or NoSuchImportException => ProblemResponse.Of(Status404NotFound, fault.Message),
            DtrException => ProblemResponse.Of(Status400BadRequest, fault.Message),
            BadHttpRequestException { StatusCode: Status413PayloadTooLarge } => ProblemResponse.Of(
                Status413PayloadTooLarge,
                "The body is larger than the limit of 32 MiB. Send it in parts."
            ),
            BadHttpRequestException or InvalidDataException => ProblemResponse.Of(
                Status400BadRequest,
                "The request's body could not be read."
            ),
            _ => ProblemResponse.Of(Status500InternalServerError, "This is a fault in DTR. The node's log says where."),
        };

    private static Task AnswerAsync(HttpContext context, ProblemResponse problem)
    {
        var headers = context.Response.Headers;
        switch (problem.Status)
        {
            case Status401Unauthorized:
                headers.WWWAuthenticate = "Bearer";
                break;
            case Status429TooManyRequests:
                headers.RetryAfter = BusyRetrySeconds;
                break;
            case Status503ServiceUnavailable:
                headers.RetryAfter = UnavailableRetrySeconds;
                break;
        }

        var answer = context.IsConsole()
            ? ConsoleErrors.Show(context.Request, problem)
            : Results.Json(problem, ContractJson.Options, ProblemResponse.ContentType, problem.Status);
        return answer.ExecuteAsync(context);
    }

    [LoggerMessage(LogLevel.Error, "An HTTP request failed")]
    private static partial void LogFault(ILogger log, Exception fault);
}
