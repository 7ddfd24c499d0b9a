using System.Text;
using Dtr.Core.Imports;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;
using Dtr.Intake.Tables.Json;

namespace Dtr.Intake.Proposals;

/// <summary>All of an export that has no mapping yet, so that any of its columns can be looked at.</summary>
internal sealed class ExportSurvey
{
    private const int MostSampledValues = 200;
    private const int BufferCharacters = 64 * 1024;

    // A device may never end. Past this, the table's reader has the last word.
    private const int MostCheckedBuffers = 4096;

    // Every byte is a character in it, so it shows a file's columns and dates while its code page is unknown.
    private static readonly Encoding StandInEncoding = Encoding.Latin1;

    private readonly List<Row> _rows;

    private ExportSurvey(Table table, Mapping mapping)
    {
        _rows = [.. table.Rows];
        Table = table with { Rows = _rows };
        Mapping = mapping;
    }

    /// <summary>Its rows can be read any number of times.</summary>
    public Table Table { get; }

    /// <summary>The draft, with what the file's form shows: where its JSON has the rows, or that it has no header.</summary>
    public Mapping Mapping { get; }

    /// <summary>The file is not Unicode, and no code page is given.</summary>
    public bool NeedsEncoding { get; private init; }

    /// <summary>Those that a mapping can name.</summary>
    public IEnumerable<int> Columns =>
        Enumerable.Range(0, Table.Headers.Length).Where(column => this[column] is not "");

    /// <summary>The column's header.</summary>
    public string this[int column] => Table.Headers[column];

    /// <param name="open">Opens the export at its start, each time it is called.</param>
    public static ExportSurvey Read(Func<InputFile> open, Mapping draft)
    {
        var needsEncoding = draft.Encoding is null && !IsUnicode(open);
        var encoding = needsEncoding ? StandInEncoding : draft.Encoding;

        using var file = open();
        if (draft.RowsPath is null && JsonExport.IsJson(file, encoding))
        {
            draft = draft with { RowsPath = JsonExport.LikelyRowsPath(file, encoding) };
        }

        var unheard = new Findings(note: _ => { }, warn: _ => { }, reject: _ => { });
        var table = HrExport.OpenTable(file, draft with { Encoding = encoding }, SourceMemory.None, unheard);
        if (!draft.NoHeader && draft.RowsPath is null && table.Headers.Any(Dates.LooksLikeOne))
        {
            return Read(open, draft with { NoHeader = true });
        }

        return new ExportSurvey(table, draft) { NeedsEncoding = needsEncoding };
    }

    /// <summary>The rows without totals, footers and those whose cells are out of place.</summary>
    public List<Row> SoundRows(int subjectColumn, int dateColumn)
    {
        int[] everyColumn = [.. Enumerable.Range(0, Table.Headers.Length)];
        var body = new ExportBody(Table, everyColumn, new FooterFinder(subjectColumn, dateColumn, Mapping.AsOf));
        return body.Rows.FindAll(row => row.Damage is null);
    }

    /// <summary>Whether at least half of what the column holds are dates. One that is empty holds none.</summary>
    public bool HoldsDates(int column)
    {
        var values = FilledValuesOf(column).Take(MostSampledValues).ToList();
        var dates = values.Where(Dates.LooksLikeOne).ToList();

        // A workbook's day numbers look like any number of five digits, such as a postal code.
        var arePlainNumbers = dates.TrueForAll(date => date.Length <= 6 && date.All(char.IsAsciiDigit));
        var isPlausible = !arePlainNumbers || HeaderWords.SuggestDate(this[column]);
        return dates.Count > 0 && dates.Count * 2 >= values.Count && isPlausible;
    }

    /// <summary>Without the cells that are empty or stand for no date.</summary>
    public IEnumerable<string> FilledValuesOf(int column) =>
        _rows
            .Select(row => row[column])
            .Distinct()
            .Where(value => Dates.Read(value, default).Kind != DateCellKind.Blank);

    private static bool IsUnicode(Func<InputFile> open)
    {
        using var file = open();
        if (file.IsWorkbook)
        {
            return true;
        }

        var strict = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
        using var text = new StreamReader(file.OpenUtf8(null), strict, false, leaveOpen: true);
        var buffer = new char[BufferCharacters];
        try
        {
            for (var buffers = 0; buffers < MostCheckedBuffers && !text.EndOfStream; buffers++)
            {
                text.Read(buffer);
            }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
