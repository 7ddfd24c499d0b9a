using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;

namespace Dtr.Actors.Imports;

/// <summary>Imports a file of one of the node's own sources, whether it was uploaded or fetched.</summary>
/// <param name="store">One that retries, since an import has no other node to turn to.</param>
internal sealed class SourceImports(IImportStore store, SourceTurns turns, NodeContext node)
{
    public bool Has(string name) => node.Settings.Sources.Any(source => source.Name == name);

    /// <param name="asOf">Null for the time at which the import's turn comes.</param>
    /// <exception cref="ImportRefusedException">The export cannot be read, or may not follow the source's last.</exception>
    /// <exception cref="DtrException">There is no such source, or its mapping is wrong.</exception>
    public async Task<ImportResult> ImportAsync(
        string name,
        InputFile file,
        DateTimeOffset? asOf,
        ImportOptions options,
        Findings findings,
        CancellationToken cancellation
    )
    {
        var source = node.Settings.Sources.FirstOrDefault(source => source.Name == name)
            ?? throw new DtrException($"There is no source {Text.Quote(name)}. Add it under dtr.sources.");

        return await turns.TakeAsync(name, () => Task.Run(RunAsync, cancellation), cancellation);

        Task<ImportResult> RunAsync()
        {
            var mapping = source.ReadMapping() with { AsOf = asOf ?? node.Clock.GetUtcNow() };
            var importer = new Importer(store, node.Clock, mapping, options, findings, new NoImportProgress());
            return importer.RunAsync(file, cancellation);
        }
    }
}
