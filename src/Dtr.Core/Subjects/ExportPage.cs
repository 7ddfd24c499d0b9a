using Dtr.Core.Formats;

namespace Dtr.Core.Subjects;

/// <summary>A page of every subject's state.</summary>
/// <param name="SetAside">The subjects of this page whose state is not known.</param>
/// <param name="Next">Where the next page starts, if there is one.</param>
internal sealed record ExportPage(IReadOnlyList<SubjectState> States, IReadOnlyList<string> SetAside, string? Next);

/// <summary>Ends an export that has given every subject that it could.</summary>
internal sealed class IncompleteExportException(IReadOnlyList<string> setAside)
    : DtrException(
        $"The export lacks {Text.Count(setAside.Count, "subject")} whose journal has a damaged row: "
            + $"{string.Join(", ", setAside.Select(subject => Text.Quote(subject)))}. See dtr mend."
    );
