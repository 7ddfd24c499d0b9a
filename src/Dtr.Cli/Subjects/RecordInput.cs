using Dtr.Cli.Shell;
using Dtr.Core.Imports;
using Dtr.Intake.Files;
using Dtr.Intake.Records;

namespace Dtr.Cli.Subjects;

/// <summary>Reads the files that a command names, and reports what it rejects.</summary>
internal sealed class RecordInput(Invocation invocation)
{
    public int Rejected { get; private set; }

    /// <param name="onPause">Called when a pipe stays open but has nothing more for now.</param>
    public IEnumerable<PlacedRecord> Read(Action? onPause = null)
    {
        var options = OptionsFromFlags();

        // All are opened first, so that a mistyped name stops the command before a pipe has sent anything.
        var files = Array.ConvertAll(invocation.Get(Flags.Files), InputFile.Open);
        foreach (var file in files)
        {
            using (file)
            {
                file.OnPause = onPause;
                foreach (var record in ReadFile(file, options))
                {
                    yield return record;
                }
            }
        }
    }

    public void Reject(Place place, Problem problem)
    {
        Rejected++;
        Terminal.Reject(place.With(problem));
    }

    private IEnumerable<PlacedRecord> ReadFile(InputFile file, ReadOptions options)
    {
        var isEmpty = true;
        foreach (var (place, record, problem) in RecordFile.Read(file, options))
        {
            isEmpty = false;
            if (record is not null)
            {
                yield return new PlacedRecord(place, record);
            }
            else if (problem is not null)
            {
                Reject(place, problem);
            }
        }

        if (isEmpty)
        {
            Terminal.Warn($"{file.Name} has no records");
        }
    }

    private ReadOptions OptionsFromFlags()
    {
        var zone = invocation[Flags.TimeZone] is { } zoneName ? Zones.Named(zoneName) : null;
        var encoding = invocation[Flags.Encoding] is { } encodingName ? InputFile.EncodingNamed(encodingName) : null;
        var dateOrder = invocation.Choice<DateOrder>(Flags.DateOrder);
        return new ReadOptions(zone, encoding, Terminal.Warn, dateOrder, invocation[Flags.Sheet]);
    }
}

/// <summary>A record, and where in its file it stands.</summary>
internal readonly record struct PlacedRecord(Place Place, FactRecord Record);
