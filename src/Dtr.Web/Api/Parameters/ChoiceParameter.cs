using Dtr.Core.Formats;
using Dtr.Web.Api.OpenApi;
using Microsoft.OpenApi;

namespace Dtr.Web.Api.Parameters;

internal sealed class ChoiceParameter<T>(string name, string description) : QueryParameter(name, description)
    where T : struct, Enum
{
    public T? Read(HttpRequest request)
    {
        if (TextIn(request) is not { } text)
        {
            return null;
        }

        return Words.Parse<T>(text) ?? throw Invalid(text, $"one of {Words.Choices<T>()}");
    }

    protected override OpenApiSchema Schema() =>
        new() { Type = JsonSchemaType.String, Enum = ContractSchemas.WordsOf<T>() };
}
