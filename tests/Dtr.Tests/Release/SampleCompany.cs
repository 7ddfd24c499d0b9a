using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Release;

/// <summary>
/// The files of an invented company, and the commands that load them. Nothing in them falls due in a test.
/// </summary>
internal sealed class SampleCompany : IDisposable
{
    private readonly Scratch _files = new();

    /// <summary>R1 to R6.</summary>
    public string[] ImportFirstRoster =>
        ImportRoster(
            "2025-03-10",
            """
            R1,Ada Example,Sales,2020-01-06,
            R2,Zoë Sample,Legal,2021-05-03,2090-06-30
            R3,Cy Placeholder,Sales,2019-03-04,2024-12-31
            R4,Di Specimen,Sales,2090-04-01,
            R5,Ed Instance,Sales,2018-09-03,2090-01-31
            R6,Flo Model,Legal,2022-02-01,
            """
        );

    /// <summary>A mover, a postponed exit, a rehire, a moved start, a cancelled exit, R6 gone and R7 new.</summary>
    public string[] ImportSecondRoster =>
        ImportRoster(
            "2025-03-17",
            """
            R1,Ada Example,Finance,2020-01-06,
            R2,Zoë Sample,Legal,2021-05-03,2090-09-30
            R3,Cy Placeholder,Legal,2025-03-12,
            R4,Di Specimen,Sales,2090-05-01,
            R5,Ed Instance,Sales,2018-09-03,
            R7,Gus Pattern,Sales,2025-03-14,
            """
        );

    /// <summary>L1 and L2.</summary>
    public string[] ImportFirstLog =>
        ImportLog(
            "2025-03-10",
            """
            L1,0,2020-01-06,0,HIR,100
            L1,0,2025-02-01,0,TER,100
            L1,0,2025-02-01,1,REH,200
            L2,0,2020-01-06,0,HIR,100
            L2,0,2090-01-01,0,TER,100
            """
        );

    /// <summary>A corrected row, a rescinded exit, a leave of absence and a second job.</summary>
    public string[] ImportSecondLog =>
        ImportLog(
            "2025-03-17",
            """
            L1,0,2020-01-06,0,HIR,100
            L1,0,2025-02-01,0,TER,100
            L1,0,2025-02-01,1,REH,300
            L2,0,2020-01-06,0,HIR,100
            L2,0,2025-03-15,0,LOA,100
            L2,1,2090-02-01,0,HIR,400
            """
        );

    /// <summary>S1 and S2, with a correction, a stale record, a cancellation and a reused event id.</summary>
    public string[] SendRecords
    {
        get
        {
            var exit = Exit(Day(20_000), "S1");
            var cancelledExit = Exit(Day(10), "S2");
            return Send(
                Hire("S1"),
                exit.MovedTo(Day(20_030)),
                exit,
                Hire("S2"),
                Hire("S2").With("department", "Legal"),
                cancelledExit,
                cancelledExit.Cancelled()
            );
        }
    }

    public string[] Send(params FactRecord[] records) => ["send", _files.Write($"{Guid.NewGuid():N}.jsonl", records)];

    public void Dispose() => _files.Dispose();

    private string[] ImportRoster(string asOf, string rows) =>
        Import(
            asOf,
            $"Employee ID,Name,Department,Hire Date,Termination Date\n{rows}\n",
            """
            source = roster
            time-zone = "Europe/Berlin"
            end-date = last-day
            missing = end
            attribute { displayName = Name, department = Department }
            """
        );

    private string[] ImportLog(string asOf, string rows) =>
        Import(
            asOf,
            $"EMPLID,EMPL_RCD,EFFDT,EFFSEQ,ACTION,DEPTID\n{rows}\n",
            """
            source = log
            subject = EMPLID
            engagement = EMPL_RCD
            effective = EFFDT
            effective-sequence = EFFSEQ
            action = ACTION
            operation { HIR = HIRE, REH = REHIRE, TER = TERMINATE, LOA = SUSPEND }
            time-zone = UTC
            end-date = first-day-off
            complete = on
            attribute.department = DEPTID
            """
        );

    private string[] Import(string asOf, string export, string mapping)
    {
        var name = $"{Guid.NewGuid():N}";
        var exportFile = _files.Write($"{name}.csv", export);
        var mappingFile = _files.Write($"{name}.conf", mapping);
        return ["import", exportFile, "--map", mappingFile, "--as-of", asOf];
    }
}
