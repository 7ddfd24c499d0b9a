using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;

namespace Dtr.Cli.Subjects;

internal static class ReconcileCommand
{
    private const int UsualRecordsPerSubject = 8;

    public static Command Create()
    {
        var command = new Command("reconcile", "Print what export would for these records, with no node")
        {
            Flags.Files,
            Flags.At,
            Flags.TimeZone,
            Flags.Encoding,
            Flags.DateOrder,
            Flags.Sheet,
        };
        return command.Does(RunAsync);
    }

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        var at = invocation.Time(Flags.At) ?? DateTimeOffset.UtcNow;
        var input = new RecordInput(invocation);
        var subjects = await ProgressBar.RunAsync("Reading records", total: null, done =>
            Task.FromResult(ReadBySubject(input, done))
        );

        var states = subjects
            .OrderBy(subject => subject.Key, Text.CodePointOrder)
            .Select(subject => Timeline.Of(subject.Value).StateOf(subject.Key, at));
        Tables.States(invocation.Out).Print(states);
        return input.Rejected == 0 ? Exit.Done : Exit.Partial;
    }

    private static Dictionary<string, List<FactRecord>> ReadBySubject(RecordInput input, Action<int> done)
    {
        var subjects = new Dictionary<string, List<FactRecord>>();
        List<FactRecord>? current = null;
        foreach (var (_, record) in input.Read())
        {
            // One subject's records usually stand together, which saves most look-ups.
            if (current is null || current[0].Subject != record.Subject)
            {
                current = FindOrAdd(subjects, record.Subject);
            }

            current.Add(record);
            done(1);
        }

        return subjects;
    }

    private static List<FactRecord> FindOrAdd(Dictionary<string, List<FactRecord>> subjects, string subject)
    {
        if (!subjects.TryGetValue(subject, out var records))
        {
            records = new List<FactRecord>(UsualRecordsPerSubject);
            subjects.Add(subject, records);
        }

        return records;
    }
}
