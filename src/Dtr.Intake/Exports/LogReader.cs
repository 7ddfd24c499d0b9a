using System.Globalization;
using Dtr.Core.Formats;
using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>A row for each effective-dated action, as in PeopleSoft's job data or SuccessFactors' job information.</summary>
internal sealed class LogReader : ExportReader
{
    private static readonly HashSet<string> Yes = new(["y", "yes", "true", "1", "x"], StringComparer.OrdinalIgnoreCase);
    private static readonly HashSet<string> No = new(
        ["", "n", "no", "false", "0", "NULL"],
        StringComparer.OrdinalIgnoreCase
    );

    private readonly LogMapping _log;
    private readonly int _action;
    private readonly int _effective;
    private readonly int _sequence;
    private readonly int _rescinded;

    public LogReader(Table table, Mapping mapping, LogMapping log, Findings findings)
        : base(table, mapping, findings)
    {
        _log = log;
        _action = Columns.Named("--action", log.Action);
        _effective = Columns.Required("--effective", log.Effective, CommonHeaders.Effective);
        _sequence = Columns.Optional("--effective-sequence", log.Sequence, CommonHeaders.Sequence);
        _rescinded = Columns.Named("--rescinded", log.Rescinded);
    }

    protected override int[] DateColumns => [_effective];

    protected override bool HasExits => _log.Operations.Values.Contains(Operation.Terminate);

    protected override string AdviceOnTwins =>
        "two actions of one day need an --effective-sequence, and two jobs an --engagement";

    // A rescinded row often stays in the log beside the row that replaced it.
    protected override string? IdentityOf(Row row) => IsRescinded(row) == true || IsIgnored(row) ? null : FactOf(row);

    protected override ExportRow? ReadRow(Row row, string subject)
    {
        if (IsIgnored(row))
        {
            return null;
        }

        var isRescinded = IsRescinded(row)
            ?? throw Rejection(
                _rescinded,
                $"{Text.Quote(row[_rescinded])} is neither yes nor no; name what marks a rescinded row with --rescinded-value"
            );
        Operation? operation = null;
        if (!isRescinded && !_log.Operations.TryGetValue(row[_action], out operation))
        {
            throw Rejection(
                _action,
                $"{Text.Quote(row[_action])} is not mapped; add it to the operations, as one of {Words.Choices<Operation>()} or IGNORE"
            );
        }

        var (at, atAsEnd) = RequiredTimesOf(row, _effective);
        var sequence = SequenceOf(row)
            ?? throw Rejection(_sequence, $"{Text.Quote(row[_sequence])} is not a whole number");
        return new ActionRow(
            Table.PlaceOf(row.Number),
            KeyOf(row),
            AttributesOf(row),
            FactOf(row),
            operation,
            at,
            atAsEnd,
            sequence
        );
    }

    private bool IsIgnored(Row row) =>
        _log.Operations.TryGetValue(row[_action], out var operation) && operation is null;

    private string FactOf(Row row) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{row[Engagement]}:{Parse(row[_effective]).Moment?.Local.ToString("s", CultureInfo.InvariantCulture).Replace("T00:00:00", "", StringComparison.Ordinal) ?? row[_effective]}:{SequenceOf(row)}"
        );

    private long? SequenceOf(Row row) =>
        row[_sequence] is "" ? 0
        : decimal.TryParse(row[_sequence], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
        && decimal.IsInteger(number)
        && number <= long.MaxValue
            ? (long)number
        : null;

    private bool? IsRescinded(Row row) =>
        _log.RescindedValues.Count > 0
            ? _log.RescindedValues.Contains(row[_rescinded], StringComparer.OrdinalIgnoreCase)
        : Yes.Contains(row[_rescinded]) ? true
        : No.Contains(row[_rescinded]) ? false
        : null;
}
