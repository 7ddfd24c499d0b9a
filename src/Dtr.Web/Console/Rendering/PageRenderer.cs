using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dtr.Web.Console.Rendering;

/// <summary>
/// Turns a page into HTML. The usual <c>AddRazorComponents</c> would bring data protection with it, which writes keys
/// to the home folder and logs warnings at every start.
/// </summary>
internal static class PageRenderer
{
    // Components get nothing from the host: all that they show is in their parameters.
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddSingleton<HtmlEncoder, PrintableHtmlEncoder>()
        .BuildServiceProvider();

    public static async Task<string> RenderAsync<TPage, TModel>(Frame frame, TModel model)
        where TPage : PageComponent<TModel>
    {
        var parameters = new Dictionary<string, object?>
        {
            [nameof(PageComponent<>.Frame)] = frame,
            [nameof(PageComponent<>.Model)] = model,
        };

        await using var renderer = new HtmlRenderer(Services, NullLoggerFactory.Instance);
        return await renderer.Dispatcher.InvokeAsync(async () =>
        {
            var page = await renderer.RenderComponentAsync<TPage>(ParameterView.FromDictionary(parameters));
            return page.ToHtmlString();
        });
    }
}
