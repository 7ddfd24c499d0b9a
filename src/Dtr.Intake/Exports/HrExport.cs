using Dtr.Core.Imports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>One file, read and checked, by person.</summary>
internal sealed class HrExport(string file)
{
    public string File => file;

    public int RowCount { get; init; }

    /// <summary>Totals and footers.</summary>
    public int SkippedRows { get; init; }

    public Dictionary<string, ListedPerson> People { get; } = [];

    /// <summary>Every cell of the rows whose cells are out of place, since any of them may be the id.</summary>
    public HashSet<string> PossibleIds { get; } = [];

    /// <summary>The dates of the rows that were rejected for their id. They tell whose rows those may be.</summary>
    public HashSet<DateTimeOffset> DatesWithoutId { get; } = [];

    /// <summary>What this file shows of its source's form. Null if it has no rows to show it.</summary>
    public SourceMemory? Shown { get; set; }

    public SuspectedCut? Cut { get; init; }

    /// <exception cref="ExportRefusedException">The file cannot be read without guessing.</exception>
    public static HrExport Read(InputFile file, Mapping mapping, SourceMemory memory, Findings findings)
    {
        try
        {
            return ReadTable(file, mapping, memory, findings);
        }
        catch (DtrException refusal) when (refusal is not ExportRefusedException)
        {
            throw new ExportRefusedException(refusal.Message);
        }
        catch (IOException fault)
        {
            throw new ExportRefusedException($"{file.Name} cannot be read: {fault.Message}");
        }
    }

    private static HrExport ReadTable(InputFile file, Mapping mapping, SourceMemory memory, Findings findings)
    {
        var digest = file.Digest;
        var hasLines = !file.IsWorkbook && mapping.RowsPath is null;
        var table = OpenTable(file, mapping, memory, findings);
        if (table.Headers is [])
        {
            return new HrExport(file.Name);
        }

        ExportReader reader = mapping.Log is { } log
            ? new LogReader(table, mapping, log, memory, findings)
            : new RosterReader(table, mapping, memory, findings);
        return reader.Read(hasLines ? digest : null);
    }

    public ListedPerson GetOrAddPerson(string subject)
    {
        if (!People.TryGetValue(subject, out var person))
        {
            person = new ListedPerson();
            People.Add(subject, person);
        }

        return person;
    }

    public static Table OpenTable(InputFile file, Mapping mapping, SourceMemory memory, Findings findings)
    {
        var named = mapping
            .NamedColumns()
            .Concat(memory.Columns.Select(column => column.Header))
            .Select(Table.Plain)
            .ToHashSet();
        Func<string, bool>? knowsHeader = mapping.NoHeader ? null : IsKnown;
        var options = new TableOptions(knowsHeader, mapping.Encoding, mapping.Sheet, findings.Warn)
        {
            RowsPath = mapping.RowsPath,
        };
        return Table.Open(file, options);

        bool IsKnown(string header)
        {
            var plain = Table.Plain(header);
            return plain is not "" && (named.Contains(plain) || CommonHeaders.Knows(plain));
        }
    }
}

/// <summary>Someone whom an export names, even if only in a row that is rejected or ignored.</summary>
internal sealed class ListedPerson
{
    public List<ExportRow> Rows { get; } = new(capacity: 1);

    /// <summary>Then nothing of theirs ends for being unlisted, since that row may be the one that lists it.</summary>
    public bool HasRejectedRow { get; set; }
}
