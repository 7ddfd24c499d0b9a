namespace Dtr.Web.Console.People;

/// <param name="Words">What was searched for, if anything.</param>
/// <param name="Show">The chosen filter, if any.</param>
/// <param name="NextPage">Where the next page begins, if there is one.</param>
public sealed record PeopleModel(string? Words, string? Show, IReadOnlyList<SubjectState> People, string? NextPage)
{
    public const int PageSize = 50;

    public bool IsFiltered => Words is not null || Show is not null;
}
