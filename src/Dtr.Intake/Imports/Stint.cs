using System.Globalization;
using Dtr.Core.Formats;

namespace Dtr.Intake.Imports;

/// <summary>
/// One unbroken time of work in a roster, which is an engagement of its own: a start, updates, and perhaps an exit.
/// Its facts are named <c>KEY:N:start</c>, <c>KEY:N:update-TIME</c> and <c>KEY:N:end</c>, and those names are stored.
/// </summary>
internal sealed class Stint(SourceFacts facts, string key, int number, DateTimeOffset asOf)
{
    private const string StartSuffix = ":start";
    private const string EndSuffix = ":end";

    // An exit's attributes reach no state. They say why it is there, for the history and for the next import.
    private const string ReasonAttribute = "reason";
    private const string RenewedAsAttribute = "renewedAs";
    private const string KnownEndAttribute = "knownEnd";
    private const string InactiveReason = "the status is inactive";

    // The order of a stint's facts within one instant.
    private const long StartSequence = 0;
    private const long UpdateSequence = 1;
    private const long EndSequence = 2;

    private readonly string _name = key is "" ? $"{number}" : $"{key}:{number}";

    public string Key => key;

    public int Number => number;

    /// <summary>Null if the stint was cancelled.</summary>
    public DateTimeOffset? Start => Hire?.EffectiveAt;

    public DateTimeOffset? End => Exit?.EffectiveAt;

    /// <summary>The end, if an export gave its date. One that an import chose carries a reason instead.</summary>
    public DateTimeOffset? StatedEnd => Exit?.Attributes[ReasonAttribute] is null ? End : null;

    /// <summary>The end that an export last gave it, even if a renewal has since brought that forward.</summary>
    public DateTimeOffset? KnownEnd =>
        DateTimeOffset.TryParse(Exit?.Attributes[KnownEndAttribute], CultureInfo.InvariantCulture, out var end)
            ? end
            : StatedEnd;

    /// <summary>When it was to start, if it was cancelled.</summary>
    public DateTimeOffset? CancelledStart => Start is null ? facts.FindKnown(_name + StartSuffix)?.EffectiveAt : null;

    public bool WasEndedByStatus => Exit?.Attributes[ReasonAttribute] == InactiveReason;

    public bool IsUnderWay => HasBegun && !IsOver;

    public bool HasBegun => Start <= asOf;

    public bool IsOver => Start is null || End <= asOf;

    private FactRecord? Hire => facts.Find(_name + StartSuffix);

    private FactRecord? Exit => facts.Find(_name + EndSuffix);

    /// <summary>Every stint that the source ever had for the person, by start.</summary>
    public static List<Stint> AllOf(SourceFacts facts, DateTimeOffset asOf)
    {
        var names = facts
            .Known.Values.Select(facts.NameOf)
            .Where(factName => factName.EndsWith(StartSuffix, StringComparison.Ordinal))
            .Select(factName => factName[..^StartSuffix.Length]);
        var stints = new List<Stint>();
        foreach (var name in names)
        {
            var colon = name.LastIndexOf(':');
            var key = colon < 0 ? "" : name[..colon];
            if (int.TryParse(name.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            {
                stints.Add(new Stint(facts, key, number, asOf));
            }
        }

        return [.. stints.OrderBy(stint => stint.Start)];
    }

    /// <summary>Whether its row was replaced by a later contract under this engagement key.</summary>
    public bool IsRenewedAs(string newKey) => Exit?.Attributes[RenewedAsAttribute] == NameOfKey(newKey);

    /// <param name="operation">For a new stint. A known one keeps its own.</param>
    /// <param name="attributes">For a stint that is new or still ahead. Any other keeps those it began with.</param>
    public void StartAt(DateTimeOffset start, Operation operation, AttributeSet attributes)
    {
        // An update that a later start has passed would have no effect, so the start takes it in.
        var initial = Hire?.Attributes;
        foreach (var passed in KnownUpdates().Where(update => update.EffectiveAt <= start))
        {
            initial = initial?.Merge(passed.Attributes);
            facts.Cancel(passed);
        }

        if (initial is null || start >= asOf)
        {
            // Merging drops the attributes that are null.
            initial = AttributeSet.Empty.Merge(attributes);
        }

        facts.Put(_name + StartSuffix, _name, Hire?.Operation ?? operation, start, StartSequence, initial);
    }

    /// <summary>Gives the stint these attributes from the export's time on.</summary>
    public void UpdateTo(AttributeSet attributes)
    {
        var updates = KnownUpdates();
        var before = Hire?.Attributes ?? AttributeSet.Empty;
        foreach (var update in updates.Where(update => update.EffectiveAt < asOf))
        {
            before = before.Merge(update.Attributes);
        }

        // An earlier export may have been dated ahead of this one.
        foreach (var update in updates.Where(update => update.EffectiveAt > asOf))
        {
            facts.Cancel(update);
        }

        var changes = AttributeDifference.Between(before, attributes);
        if (changes.Count > 0)
        {
            var name = $"{_name}:update-{Instants.Format(asOf)}";
            facts.Put(name, _name, Operation.Update, asOf, UpdateSequence, AttributeSet.From(changes));
        }
        else
        {
            // An earlier export with the same as-of time may have made one.
            facts.Cancel(updates.Find(update => update.EffectiveAt == asOf));
        }
    }

    /// <param name="end">Null withdraws the exit.</param>
    public void EndAt(DateTimeOffset? end)
    {
        if (end is { } time)
        {
            PutExit(time, AttributeSet.Empty);
        }
        else
        {
            facts.Cancel(Exit);
        }
    }

    /// <summary>
    /// Ends the stint as of the export, or cancels it if it has not begun. One that is over stays as it is.
    /// </summary>
    public void Stop(string reason)
    {
        if (!HasBegun)
        {
            Cancel();
        }
        else if (!IsOver)
        {
            PutExit(asOf, AttributeSet.Of((ReasonAttribute, reason)));
        }
    }

    public void StopForStatus() => Stop(InactiveReason);

    /// <summary>Lets the stint run until <paramref name="end"/>, though it has no row any more.</summary>
    public void RenewAs(string newKey, DateTimeOffset end, DateTimeOffset? knownEnd)
    {
        var attributes = new Dictionary<string, string?> { [RenewedAsAttribute] = NameOfKey(newKey) };
        if (end != knownEnd)
        {
            attributes[ReasonAttribute] = "the row of the next contract has replaced this one's";
            if (knownEnd is { } known)
            {
                attributes[KnownEndAttribute] = Instants.Format(known);
            }
        }

        PutExit(end, AttributeSet.From(attributes));
    }

    private static string NameOfKey(string key) => key is "" ? "the same engagement" : key;

    private void Cancel()
    {
        foreach (var update in KnownUpdates())
        {
            facts.Cancel(update);
        }

        facts.Cancel(Exit);
        facts.Cancel(Hire);
    }

    private void PutExit(DateTimeOffset time, AttributeSet attributes) =>
        facts.Put(_name + EndSuffix, _name, Operation.Terminate, time, EndSequence, attributes);

    /// <summary>The updates of earlier imports that still stand, by time.</summary>
    private List<FactRecord> KnownUpdates() =>
        facts
            .Known.Values.Where(fact => fact.Operation == Operation.Update && fact.Engagement == Hire?.Engagement)
            .Select(fact => facts.Find(facts.NameOf(fact)))
            .OfType<FactRecord>()
            .OrderBy(update => update.EffectiveAt)
            .ToList();
}
