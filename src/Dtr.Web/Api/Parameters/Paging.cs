namespace Dtr.Web.Api.Parameters;

/// <summary>The parameters of every route that answers with a <see cref="Page{T}"/>.</summary>
internal static class Paging
{
    public static readonly TextParameter After = new("after", "A cursor.");
    public static readonly LimitParameter Limit = new("limit", "The most items in a page.");
}
