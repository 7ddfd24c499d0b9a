using Dtr.Intake.Tables;

namespace Dtr.Intake.Exports;

/// <summary>What exports usually call each column, in the form of <see cref="Table.Plain"/>.</summary>
internal static class CommonHeaders
{
    public static readonly HashSet<string> Subject =
    [
        "subject",
        "id",
        "emplid",
        "empid",
        "empno",
        "empnumber",
        "pernr",
        "personidexternal",
        "personalnummer",
        "badgenumber",
        .. from who in new[]
        {
            "employee",
            "worker",
            "person",
            "personnel",
            "staff",
            "member",
            "associate",
            "contractor",
        }
        from what in new[] { "id", "number", "no", "num", "" }
        where what is not "" || who is "employee" // "Employee #"
        select who + what,
    ];

    public static readonly HashSet<string> Start =
    [
        "start",
        "startdate",
        "startdt",
        "hired",
        "hiredate",
        "hiredt",
        "dateofhire",
        "datehired",
        "joindate",
        "joiningdate",
        "dateofjoining",
        "firstday",
        "firstdayofwork",
        "originalhiredate",
        "rehiredate",
        "lasthiredate",
        "mostrecenthiredate",
        "employmentstartdate",
        "contractstart",
        "contractstartdate",
        "employeehiredate",
        "eintrittsdatum",
    ];

    public static readonly HashSet<string> End =
    [
        "end",
        "enddate",
        "enddt",
        "terminationdate",
        "terminationdt",
        "termdate",
        "dateoftermination",
        "dateterminated",
        "exitdate",
        "leavedate",
        "leavingdate",
        "separationdate",
        "lastday",
        "lastdayworked",
        "lastdayofwork",
        "lastworkingday",
        "lastdateworked",
        "employmentenddate",
        "contractend",
        "contractenddate",
        "austrittsdatum",
    ];

    public static readonly HashSet<string> Status =
    [
        "status",
        "active",
        "isactive",
        "activestatus",
        "workerstatus",
        "employeestatus",
        "employmentstatus",
        "emplstatus",
        "hrstatus",
        "positionstatus",
    ];

    public static readonly HashSet<string> Effective =
    [
        "effdt",
        "effectivedate",
        "effectiveat",
        "actiondate",
        "eventdate",
        "startdate",
    ];

    public static readonly HashSet<string> Sequence = ["effseq", "effectivesequence", "seqnumber", "sequencenumber"];

    public static readonly HashSet<string> Engagement = ["emplrcd", "emplrecord"];

    public static bool Knows(string plain) =>
        Subject.Contains(plain) || Start.Contains(plain) || End.Contains(plain) || Effective.Contains(plain);
}
