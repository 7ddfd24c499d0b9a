using Dtr.Core.Imports;

namespace Dtr.Intake.Imports;

/// <summary>What an import needs of a node, whether it runs inside that node or reaches it over remoting.</summary>
internal interface IImportStore
{
    Task<SourceState> GetSourceAsync(string source, CancellationToken cancellation);

    /// <summary>Returns the source as it is afterwards.</summary>
    Task<SourceState> UpdateSourceAsync(SourceUpdate update, CancellationToken cancellation);

    /// <summary>Adds a run to the log, or replaces the one with its token. Returns it with its id.</summary>
    Task<ImportRun> WriteRunAsync(RunDetails details, CancellationToken cancellation);

    /// <summary>A page of all subjects, in order. The first comes after the empty string.</summary>
    Task<Page<SubjectFacts>> GetFactsAsync(string after, CancellationToken cancellation);

    /// <param name="by">Who submits, as each record's history will show it.</param>
    /// <param name="onProgress">Told the size of each acknowledged batch, perhaps on several threads at once.</param>
    Task<Receipt> SubmitAsync(
        string by,
        IReadOnlyList<FactRecord> records,
        Action<int>? onProgress,
        CancellationToken cancellation
    );
}
