using System.Globalization;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal sealed class LimitParameter(string name, string description) : QueryParameter(name, description)
{
    private const int Least = 1;
    private const int Most = 1000;
    private const int Default = 100;

    public int Read(HttpRequest request)
    {
        if (TextIn(request) is not { } text)
        {
            return Default;
        }

        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var limit) || limit is < Least or > Most)
        {
            throw Invalid(text, $"a number from {Least} to {Most}");
        }

        return limit;
    }

    protected override OpenApiSchema Schema() =>
        new()
        {
            Type = JsonSchemaType.Integer,
            Minimum = $"{Least}",
            Maximum = $"{Most}",
            Default = Default,
        };
}
