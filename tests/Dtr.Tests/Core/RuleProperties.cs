using CsCheck;
using Dtr.Core.Reconciliation;
using Dtr.Core.Subjects;
using Dtr.Harness.Checking;
using Dtr.Tests.Support;

namespace Dtr.Tests.Core;

public class RuleProperties
{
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
    public void Proposition_1_the_order_of_delivery_does_not_matter_even_when_event_ids_conflict() =>
        (
            from records in Conflicting
            from shuffled in Gen.Shuffle(records.ToArray())
            from horizon in Horizons
            select (records, shuffled, horizon)
        ).Holds(c => Assert.Equal(OneByOne(c.records, c.horizon), OneByOne(c.shuffled, c.horizon)));

    [Fact]
    public void Proposition_2_a_replay_journals_nothing() =>
        Gen.Select(Conflicting, Horizons)
            .Holds(c =>
            {
                var subject = Fed(c.Item1, c.Item2);
                var again = subject.Decide(new(-1, "test", c.Item1), c.Item2);
                Assert.Null(again.Entry);
                Assert.All(again.Results, result => Assert.Equal(Outcome.Duplicate, result.Outcome));
            });

    [Fact]
    public void Proposition_3_a_stale_revision_is_stored_and_changes_nothing() =>
        Gen.Select(Histories, AnyRecord, Horizons)
            .Holds(c =>
            {
                var stale = c.Item2 with { FactId = c.Item1[0].FactId, ModifiedAt = Day(-1) };
                var decision = Fed(c.Item1, c.Item3).Decide(new(-1, "test", [stale]), c.Item3);
                Assert.Equal(Outcome.Stale, decision.Results[0].Outcome);
                Assert.Equal([stale], decision.Entry.Stored.Records);
                Assert.Null(decision.Entry.Change);
                Assert.Equal(OneByOne(c.Item1, c.Item3), OneByOne([.. c.Item1, stale], c.Item3));
            });

    [Fact]
    public void Proposition_4_the_state_depends_on_the_records_and_the_horizon_alone() =>
        Gen.Select(Histories, Horizons.Array[5])
            .Holds(c =>
            {
                var reused = Timeline.Of(c.Item1);
                Assert.All(c.Item2, horizon =>
                    Assert.Equal(
                        BatchRule.Describe(c.Item1, horizon),
                        BatchRule.Describe(reused.StateOf("E1", horizon))
                    )
                );
            });

    [Fact]
    public void The_incremental_core_equals_the_batch_rule_after_every_step_and_after_replay() =>
        Gen.Select(Histories, Gen.Int[1, 4], Horizons.Array[16])
            .Holds(
                c =>
                {
                    var (subject, journal, known, horizon) = (
                        new Subject("E1"),
                        new List<Entry>(),
                        new List<FactRecord>(),
                        DateTimeOffset.MinValue
                    );
                    var schedule = new Dictionary<string, DateTimeOffset>();
                    foreach (var (step, records) in c.Item1.Chunk(c.Item2).Index())
                    {
                        // The clock jumps about, and the horizon must not follow it back.
                        var now = c.Item3[step];
                        known.AddRange(records);
                        horizon = now > horizon ? now : horizon;
                        var entry = subject.Decide(new(step + 1, "test", records), now).Entry;
                        subject.Apply(entry);
                        journal.Add(entry);
                        entry.Unscheduled.ToList().ForEach(fact => Assert.True(schedule.Remove(fact)));
                        entry.Scheduled.ToList().ForEach(action => schedule.Add(action.FactId, action.EffectiveAt));

                        var state = subject.Timeline.StateOf("E1", subject.Horizon);
                        Assert.Equal(BatchRule.Describe(known, horizon), BatchRule.Describe(state));
                        Assert.Equal(state.State, subject.Announced);
                        Assert.Equal(
                            state.Scheduled.ToDictionary(action => action.FactId, action => action.EffectiveAt),
                            schedule
                        );
                    }

                    var replayed = new Subject("E1");
                    journal.ForEach(replayed.Apply);
                    Assert.Equal(
                        (subject.Announced, subject.NextDue, subject.Version),
                        (replayed.Announced, replayed.NextDue, replayed.Version)
                    );
                    Assert.Equal(
                        Enumerable.Range(1, (int)subject.Version),
                        journal.Where(entry => entry.Change is not null).Select(entry => (int)entry.Change.Version)
                    );
                },
                count: 5000
            );

    [Fact]
    public void A_timer_s_due_time_is_an_instant_that_has_come_since_the_last_horizon() =>
        Gen.Select(Histories, Horizons, Horizons)
            .Holds(c =>
            {
                if (Fed(c.Item1, c.Item2).Advance(c.Item3)?.Change is { } change)
                {
                    Assert.Equal(ChangeCause.Timer, change.Cause);
                    Assert.InRange(change.DueAt.Value, c.Item2.AddTicks(1), c.Item3);
                    Assert.Equal(change.State, Timeline.Of(c.Item1).FoldTo(change.DueAt.Value).State);
                }
            });

    private static Subject Fed(FactRecord[] records, DateTimeOffset now)
    {
        var subject = new Subject("E1");
        foreach (var (i, record) in records.Index())
        {
            if (subject.Decide(new(i + 1, "test", [record]), now).Entry is { } entry)
            {
                subject.Apply(entry);
            }
        }

        return subject;
    }

    private static string OneByOne(FactRecord[] records, DateTimeOffset horizon) =>
        BatchRule.Describe(Fed(records, horizon).Timeline.StateOf("E1", horizon));
}
