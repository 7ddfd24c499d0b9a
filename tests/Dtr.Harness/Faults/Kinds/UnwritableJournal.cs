using Dtr.Core.Operations;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>The journal takes no rows, as when its tablespace is full, while every other table still does.</summary>
internal sealed class UnwritableJournal : SharedOutage
{
    public override string Name => "unwritable-journal";

    protected override ProblemKind Problem => ProblemKind.JournalUnusable;

    protected override string Cause => "No space left on device";

    protected override string StartInLog => "the journal cannot be written";

    protected override string EndInLog => "the journal cannot be used";

    public override Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var refuseRows = $"""
            CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN RAISE disk_full USING MESSAGE = '{Cause}'; END $$;
            CREATE TRIGGER no_room BEFORE INSERT ON dtr_journal FOR EACH ROW EXECUTE FUNCTION no_room()
            """;
        return RunAsync(
            testbed,
            begin: () => testbed.Database.ExecuteAsync(refuseRows),
            end: () => testbed.Database.ExecuteAsync("DROP FUNCTION no_room CASCADE")
        );
    }
}
