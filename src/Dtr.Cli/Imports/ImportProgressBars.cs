using System.Diagnostics;
using Dtr.Cli.Shell;
using Dtr.Intake.Imports;

namespace Dtr.Cli.Imports;

/// <summary>Shows each long step of an import as a bar.</summary>
internal sealed class ImportProgressBars : IImportProgress
{
    public Task<T> TrackAsync<T>(ImportStep step, long? total, Func<Action<int>, Task<T>> work) =>
        ProgressBar.RunAsync(TitleOf(step), total, work);

    private static string TitleOf(ImportStep step) =>
        step switch
        {
            ImportStep.Reading => "Reading the export",
            ImportStep.Comparing => "Comparing subjects",
            ImportStep.Storing => "Storing records",
            _ => throw new UnreachableException(),
        };
}
