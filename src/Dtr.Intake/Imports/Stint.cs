using System.Globalization;
using Dtr.Core.Formats;

namespace Dtr.Intake.Imports;

/// <summary>
/// One unbroken time of work in a roster, which is an engagement of its own: a start, updates, and perhaps an exit.
/// Its facts are named <c>KEY:N:start</c>, <c>KEY:N:update-TIME</c> and <c>KEY:N:end</c>, and those names are stored.
/// </summary>
internal sealed class Stint(SourceFacts facts, string key, int number, DateTimeOffset asOf)
{
    private const string Reason = "reason";

    private readonly string _name = key is "" ? $"{number}" : $"{key}:{number}";

    public string Key => key;

    public int Number => number;

    /// <summary>Null if the stint was cancelled.</summary>
    public DateTimeOffset? Start => Hire?.EffectiveAt;

    public DateTimeOffset? End => Exit?.EffectiveAt;

    /// <summary>The end, if an export gave its date. One that an import chose carries a reason instead.</summary>
    public DateTimeOffset? StatedEnd => Exit?.Attributes[Reason] is null ? End : null;

    public bool HasBegun => Start <= asOf;

    public bool IsOver => Start is null || End <= asOf;

    private FactRecord? Hire => facts.Find($"{_name}:start");

    private FactRecord? Exit => facts.Find($"{_name}:end");

    private List<FactRecord> Updates =>
        [
            .. facts
                .Known.Values.Where(fact => fact.Operation == Operation.Update && fact.Engagement == Hire?.Engagement)
                .Select(fact => facts.Find(facts.NameOf(fact)))
                .OfType<FactRecord>()
                .OrderBy(update => update.EffectiveAt),
        ];

    /// <summary>Every stint that the source ever had for the person, by start.</summary>
    public static List<Stint> AllOf(SourceFacts facts, DateTimeOffset asOf)
    {
        var stints = new List<Stint>();
        foreach (
            var name in facts
                .Known.Values.Select(facts.NameOf)
                .Where(name => name.EndsWith(":start", StringComparison.Ordinal))
                .Select(name => name[..^":start".Length])
        )
        {
            var colon = name.LastIndexOf(':');
            if (int.TryParse(name[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var number))
            {
                stints.Add(new(facts, colon < 0 ? "" : name[..colon], number, asOf));
            }
        }

        return [.. stints.OrderBy(stint => stint.Start)];
    }

    /// <summary>Sets the start, and gives the stint these attributes from the export's time on.</summary>
    /// <param name="isOpen">False if it is over by the export's time. Then its attributes are the past, and stay.</param>
    public void Describe(Operation operation, DateTimeOffset start, AttributeSet attributes, bool isOpen)
    {
        // An update that a later start has passed would have no effect, so the start takes it in.
        var initial = Hire?.Attributes;
        foreach (var passed in Updates.Where(update => update.EffectiveAt <= start))
        {
            initial = initial?.Merge(passed.Attributes);
            facts.Cancel(passed);
        }

        initial = initial is null || start >= asOf ? AttributeSet.Empty.Merge(attributes) : initial;
        facts.Put($"{_name}:start", _name, Hire?.Operation ?? operation, start, 0, initial);
        if (!isOpen)
        {
            return;
        }

        var before = Updates
            .Where(update => update.EffectiveAt < asOf)
            .Aggregate(initial, (all, update) => all.Merge(update.Attributes));
        var difference = before
            .Select(pair => pair.Key)
            .Union(attributes.Select(pair => pair.Key))
            .Where(name => before[name] != attributes[name])
            .Select(name => KeyValuePair.Create(name, attributes[name]))
            .ToList();
        if (difference.Count > 0)
        {
            facts.Put(
                $"{_name}:update-{Instants.Format(asOf)}",
                _name,
                Operation.Update,
                asOf,
                1,
                AttributeSet.From(difference)
            );
        }
        else
        {
            facts.Cancel(Updates.Find(update => update.EffectiveAt == asOf));
        }
    }

    public void EndAt(DateTimeOffset? end)
    {
        if (end is { } time)
        {
            facts.Put($"{_name}:end", _name, Operation.Terminate, time, 2, AttributeSet.Empty);
        }
        else
        {
            facts.Cancel(Exit);
        }
    }

    /// <summary>Ends the stint as of the export, or cancels it if it has not begun. One that is over stays as it is.</summary>
    public void Stop(string reason)
    {
        if (!HasBegun)
        {
            Updates.ForEach(facts.Cancel);
            facts.Cancel(Exit);
            facts.Cancel(Hire);
        }
        else if (!IsOver)
        {
            facts.Put($"{_name}:end", _name, Operation.Terminate, asOf, 2, AttributeSet.Of((Reason, reason)));
        }
    }
}
