namespace Dtr.Web.Console.Rendering;

/// <summary>Answers a request with a page.</summary>
internal sealed class PageResult<TPage, TModel>(TModel model, int status = StatusCodes.Status200OK) : IResult
    where TPage : PageComponent<TModel>
{
    public async Task ExecuteAsync(HttpContext context)
    {
        var html = await PageRenderer.RenderAsync<TPage, TModel>(Frame.Of(context), model);
        await Results.Content(html, "text/html; charset=utf-8", statusCode: status).ExecuteAsync(context);
    }
}
