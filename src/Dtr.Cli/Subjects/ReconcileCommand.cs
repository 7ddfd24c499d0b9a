using System.Runtime.InteropServices;
using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Core.Reconciliation;

namespace Dtr.Cli.Subjects;

internal static class ReconcileCommand
{
    public static Command Create() =>
        new Command("reconcile", "Print what export would for these records, with no node")
        {
            Flags.Files,
            Flags.At,
            Flags.TimeZone,
            Flags.Encoding,
            Flags.DateOrder,
            Flags.Sheet,
        }.Does(async invocation =>
        {
            var (horizon, input) = (invocation.Time(Flags.At) ?? DateTimeOffset.UtcNow, new RecordInput(invocation));
            var subjects = await ProgressBar.RunAsync("Reading records", null, done =>
                Task.FromResult(BySubject(input, done))
            );
            Tables
                .States(invocation.Out)
                .Print(
                    subjects
                        .OrderBy(subject => subject.Key, Text.CodePointOrder)
                        .Select(subject => Timeline.Of(subject.Value).StateOf(subject.Key, horizon))
                );
            return input.Rejected == 0 ? Exit.Done : Exit.Partial;
        });

    private static Dictionary<string, List<FactRecord>> BySubject(RecordInput input, Action<int> done)
    {
        var (subjects, last) = (new Dictionary<string, List<FactRecord>>(), default(List<FactRecord>));
        foreach (var (_, record) in input.Read())
        {
            // One subject's records usually stand together.
            last =
                last?[0].Subject == record.Subject
                    ? last
                    : CollectionsMarshal.GetValueRefOrAddDefault(subjects, record.Subject, out _) ??= new(8);
            last.Add(record);
            done(1);
        }

        return subjects;
    }
}
