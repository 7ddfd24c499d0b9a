namespace Dtr.Harness.Checking;

/// <summary>
/// The paper's Algorithm 1 with engagements and holds, written plainly and from the contract alone.
/// It shares the contract's types with the product and nothing else, so that each can judge the other.
/// Answers are lines of text, so that they compare with == and a failed assertion shows the difference.
/// </summary>
public static class BatchRule
{
    private const string EveryEngagement = "*";

    private static readonly Status[] StrongestFirst = [Status.Active, Status.Suspended, Status.Terminated];

    /// <summary>The state at the horizon, and what is scheduled after it.</summary>
    public static string Describe(IEnumerable<FactRecord> records, DateTimeOffset horizon)
    {
        var facts = StandingFacts(records);
        var scheduled = facts
            .Where(fact => fact.EffectiveAt > horizon)
            .Select(fact => ScheduleItem(fact.FactId, fact.EffectiveAt));
        return Line(Fold(facts, horizon), scheduled);
    }

    /// <summary>The state alone, to compare with a change's.</summary>
    public static string DescribeWithoutSchedule(IEnumerable<FactRecord> records, DateTimeOffset horizon) =>
        Line(Fold(StandingFacts(records), horizon), []);

    public static Status StatusAt(IEnumerable<FactRecord> records, DateTimeOffset horizon) =>
        Fold(StandingFacts(records), horizon).Status;

    /// <summary>The same state with a hold on it, and nothing scheduled.</summary>
    public static string DescribeHeld(State state) =>
        Line(new Answer(Active: false, state.Status, Held: true, state.Attributes), []);

    /// <summary>The product's answer in the same form.</summary>
    public static string Describe(SubjectState state)
    {
        var scheduled = state.Scheduled.Select(action => ScheduleItem(action.FactId, action.EffectiveAt));
        return Line(new Answer(state.Active, state.Status, state.Held, state.Attributes), scheduled);
    }

    /// <summary>A change's state in the same form, with nothing scheduled.</summary>
    public static string Describe(State state) =>
        Line(new Answer(state.Active, state.Status, state.Held, state.Attributes), []);

    /// <summary>The newest revision of each fact, unless that cancels it, in the order of taking effect.</summary>
    private static List<FactRecord> StandingFacts(IEnumerable<FactRecord> records) =>
        records
            .Distinct()
            .GroupBy(record => record.FactId)
            .Select(Newest)
            .Where(fact => fact.State == RecordState.Active)
            .OrderBy(fact => fact.EffectiveAt)
            .ThenBy(fact => fact.EffectiveSequence)
            .ThenBy(fact => fact.Sequence)
            .ThenBy(fact => fact.FactId, StringComparer.Ordinal)
            .ToList();

    private static FactRecord Newest(IEnumerable<FactRecord> revisions) =>
        revisions
            .OrderBy(record => record.ModifiedAt)
            .ThenBy(record => record.Sequence)
            .ThenBy(record => record.Revision)
            .ThenBy(record => record.EventId, StringComparer.Ordinal)
            .Last();

    private static Answer Fold(List<FactRecord> facts, DateTimeOffset horizon)
    {
        var engagements = new Dictionary<string, Engagement>();
        var attributes = new Dictionary<string, string>();
        foreach (var (step, fact) in facts.Where(fact => fact.EffectiveAt <= horizon).Index())
        {
            engagements.TryAdd(fact.Engagement, new Engagement());
            Apply(fact, step, engagements);

            // With no engagement open, the subject keeps the attributes that it last had.
            if (Leading(engagements.Values) is { } leading)
            {
                attributes = new Dictionary<string, string>(leading.Attributes);
            }
        }

        var statuses = engagements.Values.Select(engagement => engagement.Status).ToList();
        var status = StrongestFirst.FirstOrDefault(statuses.Contains, Status.None);
        var held = engagements.Values.Any(engagement => engagement.Held);
        return new Answer(Active: status == Status.Active && !held, status, held, attributes);
    }

    /// <summary>
    /// The open engagement that gives the subject its attributes: an active one if any, and the oldest.
    /// </summary>
    private static Engagement Leading(IEnumerable<Engagement> engagements) =>
        engagements
            .Where(engagement => engagement.IsOpen)
            .OrderByDescending(engagement => engagement.Status == Status.Active)
            .ThenBy(engagement => engagement.OpenedAtStep)
            .FirstOrDefault();

    private static void Apply(FactRecord fact, int step, Dictionary<string, Engagement> engagements)
    {
        var engagement = engagements[fact.Engagement];
        switch (fact.Operation)
        {
            case Operation.Hire or Operation.Rehire:
                if (!engagement.IsOpen)
                {
                    engagement.OpenedAtStep = step;
                }

                engagement.Status = Status.Active;
                engagement.Merge(fact.Attributes);
                break;
            case Operation.Update when engagement.IsOpen:
                engagement.Merge(fact.Attributes);
                break;
            case Operation.Suspend when engagement.IsOpen:
                engagement.Status = Status.Suspended;
                engagement.Merge(fact.Attributes);
                break;
            case Operation.Resume when engagement.IsOpen:
                engagement.Status = Status.Active;
                engagement.Merge(fact.Attributes);
                break;
            case Operation.Terminate:
                engagement.Status = Status.Terminated;
                if (fact.Engagement == EveryEngagement)
                {
                    foreach (var open in engagements.Values.Where(other => other.IsOpen))
                    {
                        open.Status = Status.Terminated;
                    }
                }

                break;
            case Operation.Hold:
                engagement.Held = true;
                break;
            case Operation.Release:
                engagement.Held = false;
                break;
        }
    }

    private static string ScheduleItem(string factId, DateTimeOffset at) => $"{factId}@{at.UtcTicks}";

    private static string Line(Answer answer, IEnumerable<string> scheduled)
    {
        var status = answer.Status.ToString().ToLowerInvariant();
        var attributes = string.Join(", ", answer.Attributes.OrderBy(pair => pair.Key, StringComparer.Ordinal));
        var schedule = string.Join(", ", scheduled);
        return $"active={answer.Active} {status} held={answer.Held} {{{attributes}}} [{schedule}]";
    }

    private sealed record Answer(
        bool Active,
        Status Status,
        bool Held,
        IEnumerable<KeyValuePair<string, string>> Attributes
    );

    private sealed class Engagement
    {
        public Status Status { get; set; } = Status.None;

        public bool Held { get; set; }

        public int OpenedAtStep { get; set; }

        public Dictionary<string, string> Attributes { get; } = [];

        public bool IsOpen => Status is Status.Active or Status.Suspended;

        public void Merge(AttributeSet patch)
        {
            foreach (var (name, value) in patch)
            {
                if (value is null)
                {
                    Attributes.Remove(name);
                }
                else
                {
                    Attributes[name] = value;
                }
            }
        }
    }
}
