using Dtr.Core.Explanations;
using Dtr.Core.Subjects;

namespace Dtr.Tests.Core;

/// <summary>A subject with its journal, driven as the actor drives it: decide, journal, apply.</summary>
internal sealed class TestSubject
{
    private long _submissions;

    public Subject Subject { get; } = new("E1");

    public SubjectJournal Journal { get; } = new("E1", []);

    public State Announced => Subject.Announced;

    public Decision Send(DateTimeOffset now, params FactRecord[] records)
    {
        _submissions++;
        return Send(now, new Submission(_submissions, "hr", records));
    }

    public Decision Send(DateTimeOffset now, Submission submission)
    {
        var decision = Subject.Decide(submission, now);
        Commit(decision.Entry);
        return decision;
    }

    public Entry Advance(DateTimeOffset now) => Commit(Subject.Advance(now));

    public Entry Hold(DateTimeOffset now, long orderId) =>
        Commit(Subject.SetHold(new HoldOrder(orderId, "op", Holds: true, "stolen laptop"), now));

    public Entry Release(DateTimeOffset now, long orderId) =>
        Commit(Subject.SetHold(new HoldOrder(orderId, "op", Holds: false, Reason: null), now));

    public Entry Rewind(DateTimeOffset now) => Commit(Subject.Rewind("op", now));

    public List<ExplainedRecord> Explain(DateTimeOffset horizon) => Explainer.Explain(Journal, horizon);

    private Entry Commit(Entry entry)
    {
        if (entry is not null)
        {
            Subject.Apply(entry);
            Journal.Entries.Add(entry);
        }

        return entry;
    }
}
