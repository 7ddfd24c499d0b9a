using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>Why a file may have been cut off.</summary>
/// <param name="Sign">Finishes "it seems to be cut off: ".</param>
/// <param name="SubjectOfLastCell">Whose mapped cell the cut may have gone through, if anyone's.</param>
internal sealed record SuspectedCut(string Sign, string? SubjectOfLastCell);

/// <summary>
/// The rows of an export that are about people, and how the file ends. All rows are held before any is read, since a
/// later one may settle the order of day and month, or contradict an earlier one.
/// </summary>
internal sealed class ExportBody
{
    private const int MostNotes = 5;

    private readonly Table _table;
    private readonly int[] _mapped;
    private readonly int[] _unmapped;
    private readonly List<Row> _footer = [];

    public ExportBody(Table table, int[] mapped, FooterFinder footers)
    {
        _table = table;
        _mapped = mapped;
        _unmapped = [.. Enumerable.Range(0, table.Headers.Length).Except(mapped)];
        foreach (var row in table.Rows)
        {
            (footers.IsTotal(row) ? Skipped : Rows).Add(row);

            // A footer's words may be in any column, so the last rows keep their cells for now.
            if (Rows.Count > FooterFinder.MostRows)
            {
                DropUnmappedCells(Rows[^(FooterFinder.MostRows + 1)]);
            }
        }

        var trailing = footers.CountTrailing(Rows);
        Skipped.AddRange(Rows[^trailing..]);
        Rows.RemoveRange(Rows.Count - trailing, trailing);
        _footer.AddRange(Skipped.Where(row => Rows is [] || row.Number > Rows[^1].Number));
    }

    public List<Row> Rows { get; } = [];

    /// <summary>Totals and footers.</summary>
    public List<Row> Skipped { get; } = [];

    private bool HasShortLastRow =>
        Rows is [.., { Damage: not null } last] && last.Cells.Length < _table.Headers.Length;

    public void NoteSkipped(Findings findings)
    {
        foreach (var row in Skipped.OrderBy(row => row.Number).TakeLast(MostNotes))
        {
            var label = Text.Quote(FooterFinder.LabelOf(row));
            findings.Note($"{_table.PlaceOf(row.Number)}: {label} is a total or a footer, and is skipped");
        }

        if (Skipped.Count > MostNotes)
        {
            findings.Note($"{_table.File}: {Skipped.Count - MostNotes:N0} more totals and footers are skipped");
        }
    }

    /// <param name="hasLineBreak">Whether the file ends with one. Null if it is not made of lines.</param>
    public FileEnding EndingOf(bool? hasLineBreak) =>
        new(hasLineBreak == true, HasShortLastRow, _footer.Count > 0, FooterFinder.States(_footer, Rows.Count));

    /// <summary>Null if the file ends as its source's files do.</summary>
    /// <param name="usual">Null for the source's first file.</param>
    public SuspectedCut? FindCut(bool? hasLineBreak, FileEnding? usual, int subjectColumn)
    {
        if (Rows is not [.., var last])
        {
            return null;
        }

        var ending = EndingOf(hasLineBreak);
        if (ending.HasFooter)
        {
            return usual is null || ending.FooterCountsRows ? null : FindCutInFooter(hasLineBreak, usual);
        }

        var isNewlyShort = usual is null ? hasLineBreak == false : !usual.HasShortLastRow;
        if (ending.HasShortLastRow && isNewlyShort)
        {
            return new SuspectedCut(
                $"row {last.Number}, its last, has {last.Cells.Length} of {_table.Headers.Length} cells",
                null
            );
        }

        var lastCellMatters = hasLineBreak == false && _mapped.Any(column => column >= last.Cells.Length - 1);
        var subject = lastCellMatters ? last[subjectColumn] : null;
        if (usual?.HasFooter == true)
        {
            return new SuspectedCut("it lacks the footer that this source's files have", subject);
        }

        if (usual?.HasLineBreak == true && hasLineBreak == false)
        {
            return WithoutLineBreak(last.Number, subject);
        }

        return null;
    }

    // The start of a row, or the error of a job that failed half way, can look like a footer.
    private SuspectedCut? FindCutInFooter(bool? hasLineBreak, FileEnding usual)
    {
        if (usual.FooterCountsRows)
        {
            return new SuspectedCut($"its footer no longer states its number of rows, {Rows.Count:N0}", null);
        }

        var last = _footer.Max(row => row.Number);
        if (usual.HasLineBreak && hasLineBreak == false)
        {
            return WithoutLineBreak(last, subject: null);
        }

        if (!usual.HasFooter && !_footer.Exists(FooterFinder.HasReportWords))
        {
            return new SuspectedCut(
                $"row {last}, its last, is no person's, and this source's files have no footer",
                null
            );
        }

        return null;
    }

    private static SuspectedCut WithoutLineBreak(int row, string? subject) =>
        new($"row {row}, its last, lacks the line break that this source's files end with", subject);

    // Salaries are among them. A damaged row keeps them all, since any may be its id.
    private void DropUnmappedCells(Row row)
    {
        foreach (var column in row.Damage is null ? _unmapped : [])
        {
            if (column < row.Cells.Length)
            {
                row.Cells[column] = "";
            }
        }
    }
}
