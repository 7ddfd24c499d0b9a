using Dtr.Core.Formats;
using Dtr.Storage.Databases;
using Dtr.Storage.Schema;

namespace Dtr.Storage.Operations;

/// <summary>
/// The note that the database went back in time. It is kept in the database, so that every node shows it until an
/// operator has acknowledged it.
/// </summary>
internal static class DataLossNotice
{
    private const string Name = "went-back";

    /// <summary>When it was noticed, or null if there is no such note.</summary>
    public static async Task<DateTimeOffset?> ReadAsync(Session session)
    {
        var ticks = await MetaTable.NumberAsync(session, Name);
        return ticks == 0 ? null : Instants.FromTicks(ticks);
    }

    /// <summary>An earlier note stays, since what was lost then must be sent again too.</summary>
    public static async Task PostAsync(Session session, DateTimeOffset now)
    {
        if (await ReadAsync(session) is null)
        {
            await MetaTable.SetAsync(session, Name, now.UtcTicks);
        }
    }

    /// <summary>Returns when the loss had been noticed, or null if there was no note.</summary>
    public static async Task<DateTimeOffset?> RemoveAsync(Session session)
    {
        var noticedAt = await ReadAsync(session);
        await MetaTable.SetAsync(session, Name, 0);
        return noticedAt;
    }
}
