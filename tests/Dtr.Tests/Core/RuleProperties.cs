using CsCheck;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Harness.Checking;
using Dtr.Tests.Support;

namespace Dtr.Tests.Core;

public class RuleProperties
{
    // The submissions that feed a subject count from 1.
    private const long AnotherSubmission = -1;

    // Few distinct values, so that ties, revisions and shared engagements are common.
    private static readonly Gen<FactRecord> AnyRecord =
        from fact in Gen.Int[0, 7]
        from operation in Gen.Enum<Operation>()
        from effective in Gen.Int[0, 6]
        from modified in Gen.Int[0, 2]
        from numbers in Gen.Int[0, 1].Array[3]
        from cancelled in Gen.Int[0, 5]
        from engagement in Gen.OneOfConst("", "", "a", "b", "*")
        from values in Gen.OneOfConst("absent", null, "x", "y").Array[2]
        select Fact(engagement == "*" ? Operation.Terminate : operation, Day(effective), $"f{fact}") with
        {
            EventId = "same",
            ModifiedAt = Day(modified),
            Sequence = numbers[0],
            Revision = numbers[1],
            EffectiveSequence = numbers[2],
            State = cancelled == 0 ? RecordState.Canceled : RecordState.Active,
            Engagement = engagement,
            Attributes = AttributeSet.From(
                values.Select((value, i) => KeyValuePair.Create($"k{i}", value)).Where(pair => pair.Value != "absent")
            ),
        };

    private static readonly Gen<FactRecord[]> Conflicting = AnyRecord.Array[1, 16];
    private static readonly Gen<FactRecord[]> Histories = Conflicting.Select(records =>
        records.Select((record, i) => record with { EventId = $"e{i}" }).ToArray()
    );
    private static readonly Gen<DateTimeOffset> Horizons = Gen.Int[-1, 7].Select(day => Day(day));

    [Fact]
    public void Proposition_1_the_order_of_delivery_does_not_matter_even_when_event_ids_conflict()
    {
        var cases =
            from records in Conflicting
            from shuffled in Gen.Shuffle(records.ToArray())
            from horizon in Horizons
            select (records, shuffled, horizon);

        cases.Holds(given =>
            Assert.Equal(StateAfter(given.records, given.horizon), StateAfter(given.shuffled, given.horizon))
        );
    }

    [Fact]
    public void Proposition_2_a_replay_journals_nothing() =>
        Gen.Select(Conflicting, Horizons)
            .Holds(given =>
            {
                var (records, now) = given;
                var subject = FedOneByOne(records, now);

                var replay = subject.Decide(new Submission(AnotherSubmission, "test", records), now);

                Assert.Null(replay.Entry);
                Assert.All(replay.Results, result => Assert.Equal(Outcome.Duplicate, result.Outcome));
            });

    [Fact]
    public void Proposition_3_a_stale_revision_is_stored_and_changes_nothing() =>
        Gen.Select(Histories, AnyRecord, Horizons)
            .Holds(given =>
            {
                var (records, another, now) = given;
                var stale = another with { FactId = records[0].FactId, ModifiedAt = Day(-1) };
                var subject = FedOneByOne(records, now);

                var decision = subject.Decide(new Submission(AnotherSubmission, "test", [stale]), now);

                Assert.Equal(Outcome.Stale, decision.Results[0].Outcome);
                Assert.Equal([stale], decision.Entry.Stored.Records);
                Assert.Null(decision.Entry.Change);
                Assert.Equal(StateAfter(records, now), StateAfter([.. records, stale], now));
            });

    [Fact]
    public void Proposition_4_the_state_depends_on_the_records_and_the_horizon_alone() =>
        Gen.Select(Histories, Horizons.Array[5])
            .Holds(given =>
            {
                var (records, horizons) = given;
                var reused = Timeline.Of(records);
                foreach (var horizon in horizons)
                {
                    var state = reused.StateOf("E1", horizon);
                    Assert.Equal(BatchRule.Describe(records, horizon), BatchRule.Describe(state));
                }
            });

    [Fact]
    public void The_incremental_core_equals_the_batch_rule_after_every_step_and_after_replay() =>
        Gen.Select(Histories, Gen.Int[1, 4], Horizons.Array[16])
            .Holds(
                given =>
                {
                    var (records, submissionSize, clock) = given;
                    var subject = new Subject("E1");
                    var journal = new List<Entry>();
                    var known = new List<FactRecord>();
                    var horizon = DateTimeOffset.MinValue;
                    var schedule = new Dictionary<string, DateTimeOffset>();
                    foreach (var (step, submitted) in records.Chunk(submissionSize).Index())
                    {
                        // The clock jumps about, and the horizon must not follow it back.
                        var now = clock[step];
                        horizon = now > horizon ? now : horizon;
                        known.AddRange(submitted);

                        var entry = subject.Decide(new Submission(step + 1, "test", submitted), now).Entry;
                        subject.Apply(entry);
                        journal.Add(entry);
                        UpdateSchedule(schedule, entry);

                        var state = subject.Timeline.StateOf("E1", subject.Horizon);
                        var scheduled = state.Scheduled.ToDictionary(item => item.FactId, item => item.EffectiveAt);
                        Assert.Equal(BatchRule.Describe(known, horizon), BatchRule.Describe(state));
                        Assert.Equal(state.State, subject.Announced);
                        Assert.Equal(scheduled, schedule);
                    }

                    AssertReplayGives(subject, journal);
                    AssertVersionsCountUpTo(subject.Version, journal);
                },
                count: 5000
            );

    [Fact]
    public void A_timer_s_due_time_is_an_instant_that_has_come_since_the_last_horizon() =>
        Gen.Select(Histories, Horizons, Horizons)
            .Holds(given =>
            {
                var (records, lastHorizon, now) = given;
                var change = FedOneByOne(records, lastHorizon).Advance(now)?.Change;
                if (change is null)
                {
                    return;
                }

                Assert.Equal(ChangeCause.Timer, change.Cause);
                Assert.InRange(change.DueAt.Value, lastHorizon.AddTicks(1), now);
                Assert.Equal(change.State, Timeline.Of(records).FoldTo(change.DueAt.Value).State);
            });

    private static Subject FedOneByOne(FactRecord[] records, DateTimeOffset now)
    {
        var subject = new Subject("E1");
        foreach (var (i, record) in records.Index())
        {
            var entry = subject.Decide(new Submission(i + 1, "test", [record]), now).Entry;
            if (entry is not null)
            {
                subject.Apply(entry);
            }
        }

        return subject;
    }

    private static string StateAfter(FactRecord[] records, DateTimeOffset horizon)
    {
        var subject = FedOneByOne(records, horizon);
        return BatchRule.Describe(subject.Timeline.StateOf("E1", horizon));
    }

    /// <summary>Fails if the entry takes out a fact that is not scheduled, or puts in one that is.</summary>
    private static void UpdateSchedule(Dictionary<string, DateTimeOffset> schedule, Entry entry)
    {
        foreach (var factId in entry.Unscheduled)
        {
            var wasScheduled = schedule.Remove(factId);
            Assert.True(wasScheduled);
        }

        foreach (var action in entry.Scheduled)
        {
            schedule.Add(action.FactId, action.EffectiveAt);
        }
    }

    private static void AssertReplayGives(Subject subject, List<Entry> journal)
    {
        var replayed = new Subject("E1");
        foreach (var entry in journal)
        {
            replayed.Apply(entry);
        }

        Assert.Equal(subject.Announced, replayed.Announced);
        Assert.Equal(subject.NextDue, replayed.NextDue);
        Assert.Equal(subject.Version, replayed.Version);
    }

    private static void AssertVersionsCountUpTo(long last, List<Entry> journal)
    {
        var versions = journal.Where(entry => entry.Change is not null).Select(entry => (int)entry.Change.Version);
        Assert.Equal(Enumerable.Range(1, (int)last), versions);
    }
}
