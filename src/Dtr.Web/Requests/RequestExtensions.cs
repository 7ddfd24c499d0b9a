using Dtr.Actors.Hosting;
using Dtr.Web.Console;

namespace Dtr.Web.Requests;

internal static class RequestExtensions
{
    public static NodeFeatures Node(this HttpContext context) =>
        context.RequestServices.GetRequiredService<NodeFeatures>();

    public static bool IsConsole(this HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<ConsoleRoutes.Page>() is not null;
}
