using Dtr.Core.Formats;
using Dtr.Core.Imports;
using Dtr.Intake.Files;
using Dtr.Intake.Mappings;
using Dtr.Intake.Tables;
using NodaTime;

namespace Dtr.Intake.Exports;

/// <summary>When access begins if a date is a start, and when it ends if that date is an end.</summary>
internal readonly record struct DateInstants(DateTimeOffset AsStart, DateTimeOffset AsEnd);

/// <summary>Turns an export's dates into instants, each in its row's zone.</summary>
internal sealed class ExportDates(Mapping mapping, DateOrder order, int zoneColumn)
{
    private static readonly TimeSpan LastMinute = new(23, 59, 0);

    // An export has few distinct dates, so each is parsed once.
    private readonly Dictionary<string, DateCell> _parsed = [];

    public static bool MayCountFrom1904(Row row, int column) => row.CountsFrom1904 && Dates.IsSerial(row[column]);

    public DateCell Parse(string text)
    {
        if (!_parsed.TryGetValue(text, out var cell))
        {
            cell = Dates.Read(text, order);
            _parsed.Add(text, cell);
        }

        return cell;
    }

    /// <summary>Null if the cell stands for no date.</summary>
    public DateInstants? Optional(Row row, int column)
    {
        var cell = Parse(row[column]);
        if (cell.Kind == DateCellKind.Invalid)
        {
            throw new RowRejectedException(column, $"{Text.Quote(row[column])} is not a date");
        }

        if (cell.Moment is not null && MayCountFrom1904(row, column))
        {
            throw new RowRejectedException(
                column,
                $"{Text.Quote(row[column])} is a bare number, in a workbook that counts days from 1904; "
                    + "format it as a date"
            );
        }

        return cell.Moment is { } moment ? Resolve(moment, ZoneOf(row)) : null;
    }

    public DateInstants Required(Row row, int column)
    {
        if (Optional(row, column) is { } instants)
        {
            return instants;
        }

        var cause = row[column] is "" ? "is empty" : $"{Text.Quote(row[column])} stands for no date";
        throw new RowRejectedException(column, cause);
    }

    private DateInstants Resolve(Moment moment, DateTimeZone zone)
    {
        // Midnight with an offset is how many systems write a plain date. Any other time with an offset is an instant.
        var local = moment.Local;
        var isMidnight = local.TimeOfDay == TimeSpan.Zero;
        if (moment.Offset is { } offset && !isMidnight && Instants.TryAt(local, offset, out var start))
        {
            local = Instant.FromDateTimeOffset(start).InZone(zone).ToDateTimeUnspecified();
        }
        else
        {
            zone.TryResolve(local, out start);
        }

        // The last minute of a day is how others write the whole of that day, whatever offset they put after it.
        var lastDay = moment.Local.TimeOfDay >= LastMinute ? moment.Local.Date : local.Date;
        if (mapping.EndDate == EndDate.LastDay && zone.TryResolve(lastDay.AddDays(1), out var nextMidnight))
        {
            return new DateInstants(start, AsEnd: nextMidnight);
        }

        return new DateInstants(start, AsEnd: start);
    }

    private DateTimeZone ZoneOf(Row row)
    {
        var name = row[zoneColumn];
        if (name is "")
        {
            return mapping.Zone
                ?? throw new RowRejectedException(zoneColumn, "is empty; fill it, or give --time-zone for such rows");
        }

        return Zones.Find(name) ?? throw new RowRejectedException(zoneColumn, Zones.Unknown(name));
    }
}
