using System.Text.Json;
using Dtr.Actors;
using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Web.Api.Accounts;
using Dtr.Web.Api.Imports;
using Dtr.Web.Api.OpenApi;
using Dtr.Web.Api.Operations;
using Dtr.Web.Api.Subjects;

namespace Dtr.Web.Api;

/// <summary>
/// Every route that is not the console's. A handler parses the request, calls <see cref="NodeFeatures"/> and returns
/// what is to be sent as JSON. The OpenAPI document is made from the same declarations.
/// </summary>
internal static class ApiRoutes
{
    public static void AddServices(IServiceCollection services)
    {
        services.ConfigureHttpJsonOptions(json => UseContractJson(json.SerializerOptions));
        services.AddSingleton<BodyBudget>();
        ApiDocument.AddServices(services);
    }

    public static void Map(WebApplication app, DtrNode node)
    {
        var documented = app.MapGroup("").WithGroupName(ApiDocument.Name);
        var features = documented
            .MapGroup("")
            .MayFailWith(DocumentedFailure.Invalid, DocumentedFailure.Busy, DocumentedFailure.Unavailable);

        SubmitRoute.Map(features);
        SubjectRoutes.Map(features);
        HoldRoutes.Map(features);
        FeedRoutes.Map(features);
        UploadRoute.Map(features);
        RunRoutes.Map(features);
        AccountRoutes.Map(features);
        LinkRoutes.Map(features);
        RemovedTargetRoutes.Map(features);
        StatusRoute.Map(features);
        HealthRoutes.Map(documented, node);
        MetricsRoute.Map(app);
        ApiDocument.Map(app);
    }

    private static void UseContractJson(JsonSerializerOptions options)
    {
        var contract = ContractJson.Options;
        options.PropertyNamingPolicy = contract.PropertyNamingPolicy;
        options.DefaultIgnoreCondition = contract.DefaultIgnoreCondition;
        options.NumberHandling = contract.NumberHandling;
        options.Encoder = contract.Encoder;
        foreach (var converter in contract.Converters)
        {
            options.Converters.Add(converter);
        }
    }
}
