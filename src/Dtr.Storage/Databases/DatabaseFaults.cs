using System.Data.Common;
using System.Net.Sockets;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Npgsql;
using static SQLitePCL.raw;

namespace Dtr.Storage.Databases;

/// <summary>
/// Tells the kinds of failure apart. Only an outage passes by itself, so only an outage may be waited out.
/// </summary>
internal static class DatabaseFaults
{
    // Raised by the trigger of 2.postgres.sql.
    private const string JournalGap = "DT001";

    /// <summary>Whether the database is down, slow, full or read-only.</summary>
    public static bool IsOutage(Exception fault) =>
        fault switch
        {
            PostgresException refusal => IsOutage(refusal),
            SqliteException refusal => IsOutage(refusal),
            AggregateException several => several.InnerExceptions.Any(IsOutage),

            // It derives from IOException, but means damaged data.
            InvalidProtocolBufferException => false,
            _ => fault is DbException or IOException or TimeoutException or SocketException,
        };

    /// <summary>Whether the database gave the error, for any reason, or could not be reached.</summary>
    public static bool IsFromDatabase(Exception fault) => fault is DbException || IsOutage(fault);

    /// <summary>
    /// Whether the journal refused a row because its writer's memory is not what the journal holds. The writer
    /// recovers, and nothing is wrong with the journal.
    /// </summary>
    public static bool IsStaleWriter(Exception fault) =>
        fault switch
        {
            PostgresException refusal => refusal.SqlState is PostgresErrorCodes.UniqueViolation or JournalGap,
            SqliteException refusal => refusal.SqliteExtendedErrorCode == SQLITE_CONSTRAINT_UNIQUE,
            AggregateException several => several.InnerExceptions.Any(IsStaleWriter),
            _ => false,
        };

    /// <summary>A role that may not use a schema is told that there is none.</summary>
    public static bool IsMissingPrivilege(Exception fault) =>
        fault
            is PostgresException
            {
                SqlState: PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.InvalidSchemaName
            };

    /// <summary>The driver's own words for a fault, fit to stand inside a sentence.</summary>
    public static string CauseOf(Exception fault)
    {
        // When a rollback fails too, the journal plugin puts the first failure last.
        var first = fault is AggregateException several ? several.InnerExceptions[^1] : fault;
        return first.GetBaseException() switch
        {
            OperationCanceledException => "no answer came in time",
            PostgresException refusal => $"{refusal.SqlState}: {refusal.MessageText}",
            var other => other.Message.ReplaceLineEndings(" ").TrimEnd('.'),
        };
    }

    // The classes of PostgreSQL's error codes: connection, authorization, unknown database, deadlock, resources,
    // operator intervention (which includes time-outs) and system errors.
    private static bool IsOutage(PostgresException refusal) =>
        refusal.SqlState[..2] is "08" or "28" or "3D" or "40" or "53" or "57" or "58"
        || refusal.SqlState is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.ReadOnlySqlTransaction
        || refusal.InvariantSeverity is "FATAL" or "PANIC";

    private static bool IsOutage(SqliteException refusal) =>
        refusal.SqliteErrorCode
            is SQLITE_BUSY
                or SQLITE_LOCKED
                or SQLITE_NOMEM
                or SQLITE_READONLY
                or SQLITE_IOERR
                or SQLITE_FULL
                or SQLITE_CANTOPEN;
}
