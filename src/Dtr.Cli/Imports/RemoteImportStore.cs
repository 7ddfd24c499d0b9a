using Dtr.Client;
using Dtr.Client.Imports;
using Dtr.Core.Imports;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

/// <summary>Lets the importer run on this machine, against a node that it reaches over remoting.</summary>
internal sealed class RemoteImportStore(DtrClient client) : IImportStore
{
    public Task<SourceState> GetSourceAsync(string source, CancellationToken cancellation) =>
        client.GetSourceAsync(source, cancellation);

    public Task<SourceState> UpdateSourceAsync(SourceUpdate update, CancellationToken cancellation) =>
        client.UpdateSourceAsync(update, cancellation);

    public Task<ImportRun> WriteRunAsync(RunDetails details, CancellationToken cancellation) =>
        client.WriteRunAsync(details, cancellation);

    public Task<Page<SubjectFacts>> GetFactsAsync(string after, CancellationToken cancellation) =>
        client.GetFactsAsync(after, cancellation);

    public Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    ) => client.SubmitAsync(by, records, onProgress, cancellation);
}
