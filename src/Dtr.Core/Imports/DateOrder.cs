namespace Dtr.Core.Imports;

/// <summary>What comes first in a date like 03/01/25. The numbers are on disk.</summary>
internal enum DateOrder
{
    Mdy = 0,
    Dmy = 1,
    Ymd = 2,
}
