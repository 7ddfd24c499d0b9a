using System.Text;
using Dtr.Core.Formats;
using Dtr.Harness.Processes;
using Dtr.Intake.Files;
using Dtr.Intake.Records;

namespace Dtr.Tests.Support;

/// <summary>Short ways to write records and times.</summary>
internal static class Facts
{
    public static DateTimeOffset Day(double day) => new DateTimeOffset(2025, 1, 1, 0, 0, 0, TimeSpan.Zero).AddDays(day);

    public static DateTimeOffset Time(string text) => Instants.ParseQuestion("time", text);

    public static DateTimeOffset InSeconds(double seconds) => DateTimeOffset.UtcNow.AddSeconds(seconds);

    public static FactRecord Fact(Operation operation, DateTimeOffset at, string id, string subject = "E1") =>
        new()
        {
            Subject = subject,
            FactId = id,
            EventId = $"{id}-1",
            Operation = operation,
            EffectiveAt = at,
            ModifiedAt = Day(-100),
        };

    public static FactRecord Hire(string subject = "E1") =>
        Fact(Operation.Hire, Day(0), "hire", subject).With("department", "Sales");

    public static FactRecord Exit(DateTimeOffset at, string subject = "E1") =>
        Fact(Operation.Terminate, at, "exit", subject);

    public static FactRecord With(this FactRecord record, string name, string value)
    {
        var others = record.Attributes.Where(pair => pair.Key != name);
        var attributes = AttributeSet.From(others.Append(KeyValuePair.Create(name, value)));
        return record with { Attributes = attributes };
    }

    public static FactRecord Revised(this FactRecord record) =>
        record with
        {
            Revision = record.Revision + 1,
            EventId = $"{record.FactId}-{record.Revision + 1}",
            ModifiedAt = record.ModifiedAt.AddDays(1),
        };

    public static FactRecord MovedTo(this FactRecord record, DateTimeOffset at) =>
        record.Revised() with
        {
            EffectiveAt = at,
        };

    public static FactRecord Cancelled(this FactRecord record) =>
        record.Revised() with
        {
            State = RecordState.Canceled,
        };

    public static string Case(string name) => Path.Combine(Shell.Root, "tests/cases", name);

    /// <summary>A file of the public data sets, which are not part of the repository.</summary>
    public static string PublicData(string name)
    {
        var folder = Environment.GetEnvironmentVariable("DTR_TEST_DATA");
        Skip.If(string.IsNullOrEmpty(folder), "DTR_TEST_DATA does not name the folder of public data sets.");
        return Path.Combine(folder, name);
    }

    public static List<ReadRecord> Read(
        string text,
        string name = "in.jsonl",
        string zone = null,
        List<string> warnings = null
    ) => Read(Encoding.UTF8.GetBytes(text), name, zone, warnings);

    public static List<ReadRecord> Read(
        byte[] bytes,
        string name = "in.jsonl",
        string zone = null,
        List<string> warnings = null,
        string encoding = null
    )
    {
        using var file = new InputFile(name, new MemoryStream(bytes));
        var options = new ReadOptions(
            zone is null ? null : Zones.Named(zone),
            encoding is null ? null : InputFile.EncodingNamed(encoding),
            warning => warnings?.Add(warning)
        );
        return [.. RecordFile.Read(file, options)];
    }

    public static List<FactRecord> RecordsOf(string path) =>
        Read(File.ReadAllBytes(path), path)
            .ConvertAll(item => item.Record ?? throw new InvalidDataException(item.Place.With(item.Problem)));
}
