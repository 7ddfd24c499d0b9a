using System.Diagnostics;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>One subject's commit lands long after the node gave it up, and after many later ones.</summary>
internal sealed class SlowCommit : Fault
{
    private const int HeldSeconds = 30;

    public override string Name => "slow-commit";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var number = testbed.TakeNumber();
        var group = $"slow{number}";
        var subject = $"{group}-0";
        await testbed.Database.ExecuteAsync(HoldFirstCommitSql(group, subject));

        var watch = Stopwatch.StartNew();
        await testbed.Traffic.SendAsync(Witnesses.Leaving(group, DateTimeOffset.UtcNow.AddSeconds(20), count: 1));
        var countLaterRows = $"""
            SELECT count(*) FROM dtr_journal
            WHERE ordering > (SELECT min(ordering) FROM dtr_journal WHERE persistence_id = '{subject}')
            """;
        var laterRows = (long)await testbed.Database.ExecuteAsync(countLaterRows);

        var wasHeld = watch.Elapsed.TotalSeconds >= HeldSeconds;
        Require(wasHeld && laterRows > 0, "the commit was not held while others landed");

        await testbed.Database.ExecuteAsync($"DROP FUNCTION {group} CASCADE; DROP SEQUENCE {group}");
        return $"{laterRows:N0} later rows landed first";
    }

    // A deferred trigger runs inside COMMIT. This one sleeps through the node's attempt to cancel.
    private static string HoldFirstCommitSql(string name, string subject) =>
        $"""
            CREATE SEQUENCE {name};
            CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$
            DECLARE until timestamptz := clock_timestamp() + interval '{HeldSeconds} seconds';
            BEGIN
              IF nextval('{name}') > 1 THEN RETURN NULL; END IF;
              WHILE clock_timestamp() < until LOOP
                BEGIN PERFORM pg_sleep_until(until); EXCEPTION WHEN query_canceled THEN NULL; END;
              END LOOP;
              RETURN NULL;
            END $$;
            CREATE CONSTRAINT TRIGGER {name} AFTER INSERT ON dtr_journal DEFERRABLE INITIALLY DEFERRED
            FOR EACH ROW WHEN (new.persistence_id = '{subject}') EXECUTE FUNCTION {name}()
            """;
}
