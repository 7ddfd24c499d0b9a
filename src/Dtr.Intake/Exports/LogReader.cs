using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>
/// A row for each effective-dated action, as in PeopleSoft's job data or SuccessFactors' job information.
/// </summary>
internal sealed class LogReader : ExportReader
{
    private static readonly HashSet<string> Yes = new(["y", "yes", "true", "1", "x"], StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string> No = new(
        ["", "n", "no", "false", "0", "NULL"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly LogMapping _log;
    private readonly HashSet<string> _rescindedValues;
    private readonly int _actionColumn;
    private readonly int _effectiveColumn;
    private readonly int _sequenceColumn;
    private readonly int _rescindedColumn;

    public LogReader(Table table, Mapping mapping, LogMapping log, SourceMemory memory, Findings findings)
        : base(table, mapping, memory, findings)
    {
        _log = log;
        _rescindedValues = log.RescindedValues.Count > 0 ? StatusReader.SetOf(log.RescindedValues) : Yes;
        _actionColumn = Columns.ChooseNamed(MappingKey.Action, log.Action);
        _effectiveColumn = Columns.ChooseRequired(MappingKey.Effective, log.Effective, CommonHeaders.Effective);
        _sequenceColumn = Columns.ChooseOptional(MappingKey.EffectiveSequence, log.Sequence, CommonHeaders.Sequence);
        _rescindedColumn = Columns.ChooseNamed(MappingKey.Rescinded, log.Rescinded);
    }

    protected override int[] DateColumns => [_effectiveColumn];

    protected override bool HasExits => _log.Operations.Values.Contains(Operation.Terminate);

    protected override string AdviceOnConflict =>
        "two actions of one day need an --effective-sequence, and two jobs an --engagement";

    // A rescinded row often stays in the log beside the row that replaced it.
    protected override string? IdentityOf(Row row, ExportDates dates) =>
        IsRescinded(row) || IsIgnored(row) ? null : FactNameOf(row, dates);

    protected override ExportRow? ReadRow(Row row, string subject, ExportDates dates)
    {
        if (IsIgnored(row))
        {
            return ReadIgnored(row, dates);
        }

        RequireClearRescindedFlag(row);
        var operation = IsRescinded(row) ? null : OperationOf(row);
        var effective = dates.Required(row, _effectiveColumn);
        if (SequenceOf(row) is not { } sequence)
        {
            throw new RowRejectedException(
                _sequenceColumn,
                $"{Text.Quote(row[_sequenceColumn])} is not a whole number"
            );
        }

        return new ActionRow(
            Table.PlaceOf(row.Number),
            KeyOf(row),
            AttributesOf(row),
            FactNameOf(row, dates),
            operation,
            effective.AsStart,
            effective.AsEnd,
            sequence
        );
    }

    // A row whose code was corrected to one that is ignored takes back its fact. Only a sequence shows that it is the
    // same row, and not another of that day. Nothing else in such a row matters, so nothing in it is rejected.
    private ExportRow? ReadIgnored(Row row, ExportDates dates)
    {
        if (IsRescinded(row) || SequenceOf(row) is not { } sequence)
        {
            return null;
        }

        var place = Table.PlaceOf(row.Number);
        if (row[_sequenceColumn] is "")
        {
            return _log.IsComplete ? null : new IgnoredRow(place, row[EngagementColumn], FactNameOf(row, dates));
        }

        return new ActionRow(
            place,
            row[EngagementColumn],
            AttributeSet.Empty,
            FactNameOf(row, dates),
            Operation: null,
            At: default,
            AtAsEnd: default,
            sequence
        );
    }

    private bool IsIgnored(Row row) =>
        _log.Operations.TryGetValue(row[_actionColumn], out var operation) && operation is null;

    private bool IsRescinded(Row row) => _rescindedValues.Contains(RescindedFlagOf(row));

    private string RescindedFlagOf(Row row) => StatusReader.Normalise(row[_rescindedColumn]);

    private void RequireClearRescindedFlag(Row row)
    {
        var flag = RescindedFlagOf(row);
        if (_log.RescindedValues.Count == 0 && !Yes.Contains(flag) && !No.Contains(flag))
        {
            throw new RowRejectedException(
                _rescindedColumn,
                $"{Text.Quote(flag)} is neither yes nor no; name what marks a rescinded row with --rescinded-value"
            );
        }
    }

    private Operation? OperationOf(Row row)
    {
        var code = row[_actionColumn];
        if (!_log.Operations.TryGetValue(code, out var operation))
        {
            throw new RowRejectedException(
                _actionColumn,
                $"{Text.Quote(code)} is not mapped; "
                    + $"add it to the operations, as one of {Words.Choices<Operation>()} or IGNORE"
            );
        }

        return operation;
    }

    /// <summary><c>KEY:DATE:SEQUENCE</c>. It is stored, so its form can never change.</summary>
    private string FactNameOf(Row row, ExportDates dates)
    {
        var cell = row[_effectiveColumn];
        var date = dates.Parse(cell).Moment is { } moment ? FormatForName(moment.Local) : cell;
        return string.Create(CultureInfo.InvariantCulture, $"{row[EngagementColumn]}:{date}:{SequenceOf(row)}");
    }

    // To the second, and without a time of day if that leaves midnight.
    private static string FormatForName(DateTime local)
    {
        var format = local.TimeOfDay < TimeSpan.FromSeconds(1) ? "yyyy-MM-dd" : "s";
        return local.ToString(format, CultureInfo.InvariantCulture);
    }

    /// <summary>Null if the cell is not a whole number. Spreadsheets write one as 1.0.</summary>
    private long? SequenceOf(Row row)
    {
        var cell = row[_sequenceColumn];
        if (cell is "")
        {
            return 0;
        }

        var isNumber = decimal.TryParse(
            cell,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var number
        );
        return isNumber && decimal.IsInteger(number) && number <= long.MaxValue ? (long)number : null;
    }
}
