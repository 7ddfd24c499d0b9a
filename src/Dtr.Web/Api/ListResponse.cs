namespace Dtr.Web.Api;

/// <summary>A list that always comes whole. One that comes in parts is a <see cref="Page{T}"/>.</summary>
internal sealed record ListResponse<T>(IReadOnlyList<T> Items);
