using System.Data.Common;
using LinqToDB.Common;
using LinqToDB.Interceptors;

namespace Dtr.Actors.Journal;

/// <summary>
/// The plugin takes a third of a second to compile its first insert of a single row, and a timer should not be what
/// waits for that. So a node gives it one row as it starts, and this keeps that row from being sent to the database.
/// </summary>
internal sealed class WarmUpInterceptor : CommandInterceptor
{
    /// <summary>No subject can have this id, since it has a control character.</summary>
    public const string PersistenceId = "\u0001warm-up";

    public override Task<Option<int>> ExecuteNonQueryAsync(
        CommandEventData eventData,
        DbCommand command,
        Option<int> result,
        CancellationToken cancellationToken
    )
    {
        var isWarmUp = command.Parameters.Cast<DbParameter>().Any(parameter => parameter.Value is PersistenceId);
        return Task.FromResult(isWarmUp ? Option<int>.Some(0) : result);
    }
}
