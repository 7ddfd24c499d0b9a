using Dtr.Core.Explanations;
using Dtr.Core.Reconciliation;
using Dtr.Web.Console.Charts;

namespace Dtr.Web.Console.Person;

/// <summary>What a person's page says of their records. It shows the newest, but reasons from all.</summary>
internal sealed class PersonHistory
{
    private readonly List<NumberedRecord> _winners;
    private readonly List<DateTimeOffset> _accessChanges;

    /// <param name="records">In order of arrival.</param>
    public PersonHistory(IReadOnlyList<ExplainedRecord> records)
    {
        var numbered = records.Select((item, number) => new NumberedRecord(number, item)).ToList();
        Shown = [.. numbered.TakeLast(PersonModel.MostRows)];
        Timeline = Timeline.Of(records.Select(item => item.Record));

        _winners = numbered.FindAll(row => row.IsWinner);
        var bounds = Timeline.PeriodsOfAccess().SelectMany(period => new[] { period.From, period.Until });
        _accessChanges = [.. bounds.OfType<DateTimeOffset>()];
    }

    public Timeline Timeline { get; }

    public IReadOnlyList<NumberedRecord> Shown { get; }

    public AccessChange? LastChangeBy(DateTimeOffset horizon) =>
        _accessChanges.FindAll(time => time <= horizon) is [.., var last] ? ChangeAt(last) : null;

    public AccessChange? NextChangeAfter(DateTimeOffset horizon) =>
        _accessChanges.FindAll(time => time > horizon) is [var next, ..] ? ChangeAt(next) : null;

    /// <summary>The shown records, fact by fact, beginning with the fact that takes effect last.</summary>
    public List<RecordRow> Rows()
    {
        var numbers = new Dictionary<ExplainedRecord, int>(ReferenceEqualityComparer.Instance);
        foreach (var row in Shown)
        {
            numbers[row.Item] = row.Number;
        }

        // A winner may have arrived too long ago to be shown, so the first of a fact's shown records need not be it.
        var winners = _winners.ToLookup(row => row.Record.FactId, row => row.Record);
        var facts = FactHistory.Of(Shown.Select(row => row.Item));
        facts.Reverse();
        return [.. facts.SelectMany(fact => fact.Revisions).Select(RowOf)];

        RecordRow RowOf(ExplainedRecord item)
        {
            var reason = item.SupersededBy is null
                ? item.Reason
                : Supersession.Of(item.Record, winners[item.Record.FactId].First()).Describe();
            return new RecordRow(numbers[item], item, reason, [.. FactHistory.WarningsOf(item)]);
        }
    }

    private AccessChange ChangeAt(DateTimeOffset time)
    {
        var cause = _winners
            .Where(row => row.Record.EffectiveAt == time && CanChangeAccess(row.Record))
            .MaxBy(row => row.Record, RecordOrder.Application);
        return new AccessChange(time, cause ?? throw new InvalidOperationException("Access changed without a record."));
    }

    private static bool CanChangeAccess(FactRecord record) =>
        record is { State: RecordState.Active, Operation: not Operation.Update };
}
