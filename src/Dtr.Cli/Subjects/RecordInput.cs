using Dtr.Cli.Shell;
using Dtr.Intake.Files;
using Dtr.Intake.Records;
using Dtr.Intake.Tables;

namespace Dtr.Cli.Subjects;

/// <summary>Reads the files that a command names, and reports what it rejects.</summary>
internal sealed class RecordInput(Invocation invocation)
{
    public int Rejected { get; private set; }

    /// <param name="onPause">Called when a pipe stays open but has nothing more for now.</param>
    public IEnumerable<(Place Place, FactRecord Record)> Read(Action? onPause = null)
    {
        var options = new ReadOptions(
            invocation[Flags.TimeZone] is { } zone ? Zones.Named(zone) : null,
            invocation[Flags.Encoding] is { } encoding ? InputFile.EncodingNamed(encoding) : null,
            Terminal.Warn,
            invocation.Choice<DateOrder>(Flags.DateOrder),
            invocation[Flags.Sheet]
        );

        // All are opened first, so that a mistyped name stops the command before a pipe has sent anything.
        foreach (var file in Array.ConvertAll(invocation.Get(Flags.Files), InputFile.Open))
        {
            using var open = file;
            file.OnPause = onPause;
            var count = 0;
            foreach (var (place, record, problem) in RecordFile.Read(file, options))
            {
                count++;
                if (record is not null)
                {
                    yield return (place, record);
                }
                else if (problem is not null)
                {
                    Reject(place, problem);
                }
            }

            if (count == 0)
            {
                Terminal.Warn($"{file.Name} has no records");
            }
        }
    }

    public void Reject(Place place, Problem problem)
    {
        Rejected++;
        Terminal.Reject(place.With(problem));
    }
}
