namespace Dtr.Harness.Checking;

/// <summary>
/// The paper's Algorithm 1 with engagements and holds, written plainly and from the contract alone.
/// It shares the record type with the product and nothing else, so that each can judge the other.
/// </summary>
public static class BatchRule
{
    public static string Describe(IEnumerable<FactRecord> records, DateTimeOffset horizon)
    {
        var facts = records
            .Distinct()
            .GroupBy(record => record.FactId)
            .Select(revisions =>
                revisions
                    .OrderBy(r => r.ModifiedAt)
                    .ThenBy(r => r.Sequence)
                    .ThenBy(r => r.Revision)
                    .ThenBy(r => r.EventId, StringComparer.Ordinal)
                    .Last()
            )
            .Where(winner => winner.State == RecordState.Active)
            .OrderBy(r => r.EffectiveAt)
            .ThenBy(r => r.EffectiveSequence)
            .ThenBy(r => r.Sequence)
            .ThenBy(r => r.FactId, StringComparer.Ordinal)
            .ToList();

        var jobs = new Dictionary<string, Job>();
        var attributes = new Dictionary<string, string>();
        foreach (var (step, fact) in facts.Where(fact => fact.EffectiveAt <= horizon).Index())
        {
            jobs.TryAdd(fact.Engagement, new Job());
            Apply(fact, step, jobs);
            var leader = jobs
                .Values.Where(job => job.IsOpen)
                .OrderBy(job => job.Status != "active")
                .ThenBy(job => job.OpenedAtStep)
                .FirstOrDefault();
            attributes = leader is null ? attributes : new(leader.Attributes);
        }

        var status = "active suspended terminated"
            .Split(' ')
            .FirstOrDefault(status => jobs.Values.Any(job => job.Status == status))
            ?? "none";
        var held = jobs.Values.Any(job => job.Held);
        return Line(
            status == "active" && !held,
            status,
            held,
            attributes,
            facts.Where(fact => fact.EffectiveAt > horizon).Select(fact => (fact.FactId, fact.EffectiveAt))
        );
    }

    /// <summary>The product's answer in the same form.</summary>
    public static string Describe(SubjectState state) =>
        Line(
            state.Active,
            state.Status.ToString().ToLowerInvariant(),
            state.Held,
            state.Attributes,
            state.Scheduled.Select(action => (action.FactId, action.EffectiveAt))
        );

    /// <summary>A change's state in the same form, with nothing scheduled.</summary>
    public static string Describe(State state) =>
        Line(state.Active, state.Status.ToString().ToLowerInvariant(), state.Held, state.Attributes, []);

    private static void Apply(FactRecord fact, int step, Dictionary<string, Job> jobs)
    {
        var job = jobs[fact.Engagement];
        switch (fact.Operation)
        {
            case Operation.Hire or Operation.Rehire:
                job.OpenedAtStep = job.IsOpen ? job.OpenedAtStep : step;
                job.Status = "active";
                job.Merge(fact.Attributes);
                break;
            case Operation.Update or Operation.Suspend or Operation.Resume when job.IsOpen:
                job.Status = fact.Operation switch
                {
                    Operation.Suspend => "suspended",
                    Operation.Resume => "active",
                    _ => job.Status,
                };
                job.Merge(fact.Attributes);
                break;
            case Operation.Terminate:
                foreach (
                    var ended in jobs.Values.Where(other => other == job || (fact.Engagement == "*" && other.IsOpen))
                )
                {
                    ended.Status = "terminated";
                }

                break;
            case Operation.Hold or Operation.Release:
                job.Held = fact.Operation == Operation.Hold;
                break;
        }
    }

    private static string Line(
        bool active,
        string status,
        bool held,
        IEnumerable<KeyValuePair<string, string>> attributes,
        IEnumerable<(string FactId, DateTimeOffset At)> scheduled
    ) =>
        $"active={active} {status} held={held} {{{string.Join(", ", attributes.OrderBy(pair => pair.Key, StringComparer.Ordinal))}}} [{string.Join(", ", scheduled.Select(action => $"{action.FactId}@{action.At.UtcTicks}"))}]";

    private sealed class Job
    {
        public string Status { get; set; } = "none";

        public bool Held { get; set; }

        public int OpenedAtStep { get; set; }

        public Dictionary<string, string> Attributes { get; } = [];

        public bool IsOpen => Status is "active" or "suspended";

        public void Merge(AttributeSet patch)
        {
            foreach (var (name, value) in patch)
            {
                Attributes.Remove(name);
                if (value is not null)
                {
                    Attributes[name] = value;
                }
            }
        }
    }
}
