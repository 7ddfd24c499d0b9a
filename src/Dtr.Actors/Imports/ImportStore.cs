using Dtr.Actors.Hosting;
using Dtr.Actors.Requests;
using Dtr.Actors.Subjects;
using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Core.Subjects;
using Dtr.Intake.Imports;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Imports;

/// <summary>The node's part in an import. The comparison itself is the importer's work, and wakes no subject.</summary>
internal sealed class ImportStore(
    Ingress ingress,
    Database database,
    SubjectCommands commands,
    ImportLog log,
    NodeContext node
) : IImportStore
{
    public Task<SourceState> GetSourceAsync(string source, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => ReadSourceAsync(SourceName(source), deadline), cancellation);

    public Task<SourceState> UpdateSourceAsync(SourceUpdate update, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => WriteSourceAsync(update, deadline), cancellation);

    public Task<ImportRun> WriteRunAsync(RunDetails details, CancellationToken cancellation) =>
        log.WriteAsync(details, cancellation);

    public Task<Page<SubjectFacts>> GetFactsAsync(string after, CancellationToken cancellation) =>
        ingress.QueryAsync(deadline => ReadFactsAsync(after, deadline), cancellation);

    public Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    ) => commands.SubmitAsync(by, records, onProgress, cancellation);

    private static string SourceName(string source) => Arguments.Id("source's name", source);

    private static SubjectFacts FactsOf(SubjectJournal journal) =>
        journal.IsSetAside
            ? new SubjectFacts(journal.Subject, []) { IsSetAside = true }
            : new SubjectFacts(journal.Subject, [.. Timeline.WinnersOf(journal.Records)]);

    private async Task<SourceState> ReadSourceAsync(string source, CancellationToken deadline)
    {
        var imports = await database.ReadAsync(SourceTable.AllAsync, deadline);

        // So that the metrics show an import as soon as it has finished.
        node.Health.Imports = imports;
        return new SourceState(imports.Find(import => import.Source == source), node.Settings.Guard)
        {
            Memory = await database.ReadAsync(session => SourceTable.MemoryAsync(session, source), deadline),
            Approval = await database.ReadAsync(session => RunTable.ApprovalAsync(session, source), deadline),
        };
    }

    private async Task<SourceState> WriteSourceAsync(SourceUpdate update, CancellationToken deadline)
    {
        var asked = update.Import;
        var now = node.Clock.GetUtcNow();
        var import = asked with { Source = SourceName(asked.Source), ImportedAt = asked.Finished ? now : null };
        if (import.AsOf > now + Limits.ModifiedAhead)
        {
            throw new DtrException(
                "--as-of is more than a day ahead of the node's clock. Give the time at which the export was made."
            );
        }

        await database.WriteAsync(
            WriteLock.None,
            session => SourceTable.UpdateAsync(session, update with { Import = import }),
            deadline
        );
        return await ReadSourceAsync(import.Source, deadline);
    }

    private async Task<Page<SubjectFacts>> ReadFactsAsync(string after, CancellationToken deadline)
    {
        Arguments.CheckPosition(after);
        var page = await new JournalReader(database).ReadPageAsync(after, deadline);
        return new Page<SubjectFacts>(page.Subjects.ConvertAll(FactsOf), page.Last);
    }
}
