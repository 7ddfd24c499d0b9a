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
    private const string ReasonAttribute = "reason";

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

        var changes = Difference(before, attributes);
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

    /// <summary>What must be set, or removed with a null, to get from one to the other.</summary>
    private static List<KeyValuePair<string, string?>> Difference(AttributeSet before, AttributeSet after)
    {
        var names = before.Select(pair => pair.Key).Union(after.Select(pair => pair.Key));
        var changed = names.Where(name => before[name] != after[name]);
        return [.. changed.Select(name => KeyValuePair.Create(name, after[name]))];
    }
}
