using Dtr.Core.Formats;
using Dtr.Web.Console.Components;

namespace Dtr.Web.Console.Charts;

/// <summary>How a record looks in the chart.</summary>
internal static class MarkStyle
{
    private const string Cross = "M-6,-6L6,6M6,-6L-6,6";
    private const string Triangle = "M-6,-9L9,0L-6,9Z";
    private const string Square = "M-7,-7H7V7H-7Z";
    private const string Circle = "M-6,0A6,6 0 1 0 6,0A6,6 0 1 0 -6,0Z";
    private const string Diamond = "M0,-9L9,0L0,9L-9,0Z";

    public static string Shape(FactRecord record) =>
        record switch
        {
            { State: RecordState.Canceled } => Cross,
            { Operation: Operation.Hire or Operation.Rehire or Operation.Resume } => Triangle,
            { Operation: Operation.Terminate } => Square,
            { Operation: Operation.Update } => Circle,
            _ => Diamond,
        };

    public static string Classes(NumberedRecord row)
    {
        var verdict = row.IsGhost ? "ghost" : row.Item.Verdict.Word();
        return row.Record.State == RecordState.Canceled ? $"mark {verdict} cross" : $"mark {verdict}";
    }

    public static string Name(NumberedRecord row)
    {
        var operation = Display.Name(row.Record.Operation);
        return row.Item.Verdict switch
        {
            Verdict.Cancelled => $"{operation}, cancelled",
            Verdict.Superseded => $"{operation}, superseded",
            _ => operation,
        };
    }
}
