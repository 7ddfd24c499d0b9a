using System.Diagnostics;
using System.Globalization;
using Dtr.Storage.Databases;
using Npgsql;

namespace Dtr.Storage.Schema;

/// <summary>
/// Migrates beside nodes that are at work. Their transactions take tables in any order, so one of them and the migration
/// can each hold a table that the other wants. The migration gives way before the server would end either, and tries again.
/// </summary>
internal static class PostgresMigration
{
    private const int PatienceSeconds = 60;

    // Each attempt waits this much longer for a table than the last, so that it gets its turn under any load.
    private const int WaitStepMilliseconds = 50;

    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(250);

    public static async Task<Migration> RunAsync(Database database, CancellationToken cancellation)
    {
        var watch = Stopwatch.StartNew();
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await TryAsync(database, attempt * WaitStepMilliseconds, cancellation);
            }
            catch (PostgresException fault) when (IsContention(fault))
            {
                if (watch.Elapsed.TotalSeconds > PatienceSeconds)
                {
                    throw new DtrException(
                        $"{database.Description} could not be migrated, since other sessions held its tables for {PatienceSeconds} s. "
                            + "Nothing was changed. Try again once any backup or long query has ended.",
                        fault
                    );
                }

                await Task.Delay(PauseBetweenAttempts, cancellation);
            }
        }
    }

    private static Task<Migration> TryAsync(Database database, int waitMilliseconds, CancellationToken cancellation) =>
        database.WriteAsync(
            WriteLock.Schema,
            async session =>
            {
                var wait = waitMilliseconds.ToString(CultureInfo.InvariantCulture);
                await session.ExecuteAsync("SELECT set_config('lock_timeout', $1, true)", wait);
                return await Migrations.RunAsync(session, database.Description, SqlDialect.Postgres);
            },
            cancellation
        );

    private static bool IsContention(PostgresException fault) =>
        fault.SqlState is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.DeadlockDetected;
}
