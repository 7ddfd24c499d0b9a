namespace Dtr.Intake.Proposals;

/// <summary>The commented settings of a first node, with one source.</summary>
internal static class NodeSettingsText
{
    /// <param name="mappingFile">Its name beside the settings file.</param>
    /// <param name="exportPath">In full.</param>
    public static string Of(string source, string mappingFile, string exportPath)
    {
        var name = HoconWriter.Word(source);
        return $$"""
            # Settings for dtr serve --config. The mapping is the file of that name beside this one.

            dtr.sources.{{name}} {
              map = {{HoconWriter.Quote(mappingFile)}}

              # As it stands, the node fetches nothing: exports come by dtr import, or are uploaded over HTTP.
              # Once a dry run looks right, turn these on and restart the node. It then imports that file at once, and again
              # whenever it changes. The name may have a *, and the place may be an sftp:// or https:// URL.
              # from = {{HoconWriter.Quote(exportPath)}}
              # every = 5m
            }

            # A target is where accounts are made and disabled. Until there is one, DTR changes nothing outside itself.
            # With catch-up off, it waits until you have looked at dtr targets sync directory --dry-run, and run it in earnest.
            # dtr.targets.directory {
            #   type = scim
            #   url = "https://idp.example/scim/v2"
            #   token-env = SCIM_TOKEN
            #   match-by = userName
            #   catch-up = off
            # }

            # With no tokens, the console and the API answer only on this machine, and trust whoever is there.
            # dtr.http.tokens.ops { role = operator, token-env = OPS_TOKEN }
            # dtr.http.tokens.uploader { role = ingest, token-env = UPLOAD_TOKEN, sources = [{{name}}] }

            """;
    }
}
