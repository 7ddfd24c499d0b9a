using Microsoft.AspNetCore.Components;

namespace Dtr.Web.Console.Rendering;

/// <summary>
/// A whole page. Razor makes every component public, and so the models are public too. They hold only public types:
/// a loader copies what a page needs out of the node's internal ones.
/// </summary>
public abstract class PageComponent<TModel> : ComponentBase
{
    [Parameter]
    public required Frame Frame { get; set; }

    [Parameter]
    public required TModel Model { get; set; }
}
