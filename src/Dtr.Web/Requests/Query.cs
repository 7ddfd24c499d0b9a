using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Subjects;

namespace Dtr.Web.Requests;

/// <summary>A request's query parameters, read with clear errors. An empty one counts as not given.</summary>
internal sealed class Query(HttpRequest request)
{
    /// <summary>A mistyped filter that was passed over would widen the answer in silence.</summary>
    public static Query Of(HttpContext context, params string[] known) =>
        context.Request.Query.Keys.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown
            ? throw new DtrException(
                $"The parameter {Text.Quote(unknown)} is unknown. This route takes {(known is [] ? "none" : string.Join(", ", known))}."
            )
            : new(context.Request);

    public string? this[string name] =>
        All(name) switch
        {
            [] => null,
            [var value] => value,
            _ => throw new DtrException($"{name} is given more than once."),
        };

    public int Limit =>
        this["limit"] is not { } text ? 100
        : int.TryParse(text, CultureInfo.InvariantCulture, out var limit) && limit is >= 1 and <= 1000 ? limit
        : throw new DtrException($"limit: {Text.Quote(text)} is not a number from 1 to 1000.");

    public string[] All(string name) => [.. request.Query[name].OfType<string>().Where(value => value is not "")];

    // A plus sign that was not escaped arrives as a space.
    public DateTimeOffset? Time(string name) =>
        this[name] is { } text
            ? Instants.ParseQuestion(
                name,
                text is [_, _, _, _, _, _, _, _, _, _, 'T', ..] ? text.Replace(' ', '+') : text
            )
            : null;

    public bool? Flag(string name) =>
        this[name] is not { } text ? null
        : bool.TryParse(text, out var flag) ? flag
        : throw new DtrException($"{name}: {Text.Quote(text)} is not true or false.");

    public PeopleQuery People() =>
        new()
        {
            After = this["after"] ?? "",
            Limit = Limit,
            Words = this["q"] ?? "",
            Attributes =
            [
                .. All("attribute")
                    .Select(pair =>
                        pair.Split('=', 2) is [var name, var value]
                            ? new AttributeFilter(name, value)
                            : throw new DtrException($"attribute: {Text.Quote(pair)} is not NAME=VALUE.")
                    ),
            ],
            Status = this["status"] is { } status
                ? Words.Parse<Status>(status)
                    ?? throw new DtrException($"status: {Text.Quote(status)} is not one of {Words.Choices<Status>()}.")
                : null,
            Active = Flag("active"),
            Held = Flag("held"),
        };
}
