using System.Globalization;
using Dtr.Core.Formats;

namespace Dtr.Intake.Tables.Workbooks;

/// <param name="Fault">Why the text is not the cell's value.</param>
internal readonly record struct CellValue(string Text, string? Fault = null)
{
    public static readonly CellValue Empty = new("");

    public bool IsEmpty => Text is "" && Fault is null;
}

/// <summary>Turns what a sheet stores into the text that a CSV would have.</summary>
/// <param name="formats">By style.</param>
internal sealed class CellValues(Book book, List<string> sharedStrings, List<NumberFormat> formats)
{
    public const string NeverCalculated =
        "is a formula with no saved value; open the workbook in a spreadsheet and save it, or export values";

    // Excel keeps 15 digits, so a longer number is no id.
    private const double ExactNumberLimit = 1e15;

    private const int DaysFrom1900To1904 = 1462;

    // Excel counts a 29 February 1900, which did not exist.
    private const int FalseLeapDay = 60;

    // The days that a DateTime can hold, from the year 100 to the year 9999.
    private const double LeastDay = -657_434;
    private const double MostDay = 2_958_465.999_999;

    public bool CountsFrom1904 => book.CountsFrom1904;

    public bool IsDate(StoredCell cell) => IsNumber(cell) && FormatOf(cell).Kind == NumberKind.Date;

    /// <summary>
    /// A bare number that would be taken for a day counted from 1900, in a workbook that counts from 1904.
    /// </summary>
    public bool MayBeDayFrom1904(StoredCell cell) =>
        book.CountsFrom1904
        && IsNumber(cell)
        && FormatOf(cell).Kind == NumberKind.Plain
        && NumberIn(cell.Value) is >= 10_000 and < 100_000;

    public CellValue Of(StoredCell cell)
    {
        if (IsNeverCalculated(cell))
        {
            return new CellValue("", NeverCalculated);
        }

        var value = cell.Value ?? "";
        var format = FormatOf(cell);
        return cell.Type switch
        {
            "s" => new CellValue(format.Show(SharedString(value))),
            "str" or "inlineStr" => new CellValue(format.Show(XmlPart.Unescape(value).Trim())),
            "b" => new CellValue(value.Trim().ToLowerInvariant() is "1" or "true" ? "true" : "false"),
            "e" => new CellValue(value, $"{Text.Quote(value)} is a formula's error, and no value; mend the formula"),
            "d" => new CellValue(value.Trim()),
            _ => NumberIn(value) is { } number ? OfNumber(number, format) : new CellValue(value.Trim()),
        };
    }

    // Only text can be empty as a formula's result. Some programs that calculate nothing save 0 in its place.
    private bool IsNeverCalculated(StoredCell cell) =>
        cell.HasFormula
        && cell.Value switch
        {
            null => true,
            "" => cell.Type is not ("str" or "inlineStr"),
            "0" => IsNumber(cell) && book.AwaitsCalculation,
            _ => false,
        };

    private static bool IsNumber(StoredCell cell) => cell.Type is null or "n";

    private static double? NumberIn(string? value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private NumberFormat FormatOf(StoredCell cell) =>
        cell.Style >= 0 && cell.Style < formats.Count ? formats[cell.Style] : NumberFormat.Plain;

    private string SharedString(string value)
    {
        var isKnown = uint.TryParse(value, CultureInfo.InvariantCulture, out var index) && index < sharedStrings.Count;
        return isKnown ? sharedStrings[(int)index] : throw new InvalidDataException("A cell's text is missing.");
    }

    private CellValue OfNumber(double number, NumberFormat format)
    {
        if (format.Kind == NumberKind.Date && DayOf(number) is >= LeastDay and <= MostDay and var day)
        {
            return new CellValue(FormatTime(DateTime.FromOADate(day)));
        }

        if (format.Kind == NumberKind.Duration && Math.Abs(number) <= MostDay)
        {
            return new CellValue(TimeSpan.FromDays(number).ToString());
        }

        var text = number.ToString(CultureInfo.InvariantCulture);
        if (Math.Abs(number) >= ExactNumberLimit)
        {
            return new CellValue(text, "is a number with more digits than a spreadsheet keeps; export it as text");
        }

        if (format.Kind == NumberKind.ConditionalCode)
        {
            return new CellValue(text, "has a number format that adds letters by conditions; export it as text");
        }

        return new CellValue(
            format.Kind == NumberKind.Code && double.IsInteger(number) ? format.Show((long)number) : text
        );
    }

    // Day 0 is what a formula makes of an empty cell, so it stands for no date in both systems.
    private double DayOf(double number)
    {
        if (book.CountsFrom1904 && number != 0)
        {
            return number + DaysFrom1900To1904;
        }

        return number is >= 0 and < FalseLeapDay ? number + 1 : number;
    }

    private static string FormatTime(DateTime time)
    {
        var format = time.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF";
        return time.ToString(format, CultureInfo.InvariantCulture);
    }
}
