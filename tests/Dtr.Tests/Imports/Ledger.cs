using System.Text;
using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Core.Reconciliation;
using Dtr.Core.Records;
using Dtr.Intake.Exports;
using Dtr.Intake.Files;
using Dtr.Intake.Imports;
using Dtr.Intake.Mappings;

namespace Dtr.Tests.Imports;

/// <summary>Imports into a list of records, which stands in for a node.</summary>
internal sealed class Ledger
{
    public static readonly Mapping Usual = new()
    {
        AsOf = Time("2025-03-10"),
        Zone = Zones.Named("UTC"),
        EndDate = EndDate.LastDay,
        Attributes = new Dictionary<string, string> { ["department"] = "Department" },
        Roster = new(Start: null, Ends: [], Status: null, InactiveValues: [], Missing.End),
    };

    public List<FactRecord> Records { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<string> Rejections { get; } = [];

    /// <summary>Rows of id, department, start and last day.</summary>
    public ImportPlan Roster(string asOf, params string[] rows)
    {
        var mapping = Usual with { AsOf = Time(asOf) };
        return Import($"Employee ID,Department,Start Date,End Date\n{string.Join('\n', rows)}", mapping);
    }

    public ImportPlan Import(string text, Mapping mapping = null) => Import(Encoding.UTF8.GetBytes(text), mapping);

    public ImportPlan Import(byte[] bytes, Mapping mapping = null)
    {
        mapping ??= Usual;
        Warnings.Clear();
        Rejections.Clear();
        using var file = new InputFile("hr.csv", new MemoryStream(bytes));
        var findings = new Findings(note: _ => { }, Warnings.Add, Rejections.Add);
        var plan = new ImportPlan(HrExport.Read(file, mapping, SourceMemory.None, findings), mapping, findings);
        foreach (var subject in Records.GroupBy(record => record.Subject))
        {
            plan.Compare(subject.Key, [.. Timeline.WinnersOf(subject)]);
        }

        plan.Finish();
        Assert.All(plan.Records, record => Assert.Null(RecordRules.Check(record)));
        Records.AddRange(plan.Records);
        return plan;
    }

    /// <summary>The department while the person has access, and "-" otherwise.</summary>
    public string At(string subject, DateTimeOffset time) =>
        TimelineOf(subject).FoldTo(time).State is { Active: true } state ? state.Attributes["department"] ?? "" : "-";

    public string At(string subject, params string[] times) =>
        string.Join(' ', times.Select(time => At(subject, Time(time))));

    public string Access(string subject) =>
        string.Join(
            ' ',
            TimelineOf(subject).PeriodsOfAccess().Select(period => $"{Short(period.From)}..{Short(period.Until)}")
        );

    private static string Short(DateTimeOffset? time) =>
        time is { } known ? Instants.Format(known).Replace("T00:00:00Z", "") : "";

    private Timeline TimelineOf(string subject) => Timeline.Of(Records.Where(record => record.Subject == subject));
}
