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
        "employee", // "Employee #"
        .. IdsOfPeople(),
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

    /// <summary>Each word for a person with each word for an id, like "workerid" and "staffno".</summary>
    private static IEnumerable<string> IdsOfPeople()
    {
        string[] people = ["employee", "worker", "person", "personnel", "staff", "member", "associate", "contractor"];
        string[] ids = ["id", "number", "no", "num"];
        return people.SelectMany(person => ids.Select(id => person + id));
    }
}
