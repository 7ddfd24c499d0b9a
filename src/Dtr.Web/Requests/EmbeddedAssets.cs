using Dtr.Web.Access;

namespace Dtr.Web.Requests;

internal static class EmbeddedAssets
{
    /// <summary>Serves a file that is embedded in this assembly, to anyone.</summary>
    public static void MapAsset(this WebApplication app, string path, string name, string contentType) =>
        app.MapGet(path, context => Results.Stream(Open(name), contentType).ExecuteAsync(context))
            .RequirePermission(Permission.None);

    private static Stream Open(string name) =>
        typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(name)
        ?? throw new InvalidOperationException($"{name} is not embedded.");
}
