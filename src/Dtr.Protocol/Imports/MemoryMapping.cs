using Dtr.Core.Imports;

namespace Dtr.Protocol.Imports;

/// <summary>A source's memory, to and from Protobuf.</summary>
internal static class MemoryMapping
{
    public static Wire.SourceMemory ToWire(this SourceMemory memory)
    {
        var wire = new Wire.SourceMemory
        {
            Columns =
            {
                memory.Columns.Select(column => new Wire.RememberedColumn { Key = column.Key, Header = column.Header }),
            },
            Statuses = { memory.Statuses },
            Ending = memory.Ending is { } ending ? ToWire(ending) : null,
        };
        if (memory.DateOrder is { } order)
        {
            wire.DateOrder = (int)order;
        }

        return wire;
    }

    public static SourceMemory ToModel(this Wire.SourceMemory wire) =>
        new()
        {
            Columns = [.. wire.Columns.Select(column => new RememberedColumn(column.Key, column.Header))],
            DateOrder = wire.HasDateOrder ? (DateOrder)wire.DateOrder : null,
            Statuses = [.. wire.Statuses],
            Ending = wire.Ending is { } ending ? ToModel(ending) : null,
        };

    private static Wire.FileEnding ToWire(FileEnding ending) =>
        new()
        {
            HasLineBreak = ending.HasLineBreak,
            HasShortLastRow = ending.HasShortLastRow,
            HasFooter = ending.HasFooter,
            FooterCountsRows = ending.FooterCountsRows,
        };

    private static FileEnding ToModel(Wire.FileEnding wire) =>
        new(wire.HasLineBreak, wire.HasShortLastRow, wire.HasFooter, wire.FooterCountsRows);
}
