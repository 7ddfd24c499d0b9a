using Dtr.Core.Formats;

namespace Dtr.Web.Requests;

/// <summary>A request's query parameters, read with clear errors. An empty one counts as not given.</summary>
internal sealed class Query(HttpRequest request)
{
    private const int DateLength = 10;

    public string? this[string name] =>
        All(name) switch
        {
            [] => null,
            [var value] => value,
            _ => throw new DtrException($"{name} is given more than once."),
        };

    public string[] All(string name) => [.. request.Query[name].OfType<string>().Where(value => value is not "")];

    public DateTimeOffset? Time(string name)
    {
        if (this[name] is not { } text)
        {
            return null;
        }

        // An offset's plus sign that was not escaped arrives as a space.
        var isIso = text.Length > DateLength && text[DateLength] == 'T';
        return Instants.ParseQuestion(name, isIso ? text.Replace(' ', '+') : text);
    }
}
