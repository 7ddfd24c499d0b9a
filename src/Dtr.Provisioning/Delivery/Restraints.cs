using Dtr.Core.Accounts;
using Dtr.Core.Imports;
using Dtr.Provisioning.Accounts;
using Dtr.Provisioning.Settings;
using Dtr.Storage.Accounts;
using Dtr.Storage.Databases;
using Dtr.Storage.Imports;
using Dtr.Storage.Subjects;

namespace Dtr.Provisioning.Delivery;

/// <summary>
/// The two things that keep a sound plan from being carried out until an operator has looked: a new target's wait for
/// its first sync, and the brake.
/// </summary>
internal sealed class Restraints(TargetSettings target, Database database, MassChangeGuard guard, TimeProvider clock)
{
    private const int RecentImports = 100;

    private static readonly TimeSpan BrakeWindow = TimeSpan.FromHours(1);
    private static readonly TimeSpan CountLifetime = TimeSpan.FromSeconds(10);

    // Only read and written under the delivery lock.
    private EnabledCount? _enabled;

    /// <param name="plan">One that changes an account that exists.</param>
    public async Task<bool> AllowAsync(Attempt attempt, AccountPlan plan, CancellationToken cancellation)
    {
        var changes = attempt.Changes;
        var awaitsSync = attempt.AwaitsFirstSync && changes.Link is null or { Origin: LinkOrigin.Found };
        var meetsBrake = target.HasBrake && plan.Disables.Count > 0 && !changes.Last.State.Held;
        if (!awaitsSync && !meetsBrake)
        {
            return true;
        }

        var journals = await database.ReadAsync(
            session => JournalTable.ReadAsync(session, [changes.Subject]),
            cancellation
        );
        var cause = new DeactivationCause(journals[0]);
        if (awaitsSync)
        {
            return changes.Last.State.Held && cause.IsOperatorsHold;
        }

        return cause.WasForeseeable
            || await database.ReadAsync(session => CameThroughImportAsync(session, cause.Records), cancellation)
            || await database.WriteAsync(
                WriteLock.Delivery,
                session => TryPassBrakeAsync(session, changes.Last),
                cancellation
            );
    }

    // Anyone can submit a record that is named like an import's, so the log of runs must have the import too.
    private static async Task<bool> CameThroughImportAsync(Session session, IReadOnlyList<FactRecord> records)
    {
        foreach (var record in records)
        {
            var runs = ImportedFacts.SourceOf(record) is { } source
                ? await RunTable.BeforeAsync(session, source, long.MaxValue, RecentImports)
                : [];
            if (
                !runs.Exists(run =>
                    run.AsOf == record.ModifiedAt && run.Outcome is ImportOutcome.Applied or ImportOutcome.Unfinished
                )
            )
            {
                return false;
            }
        }

        return records.Count > 0;
    }

    private async Task<bool> TryPassBrakeAsync(Session session, Change change)
    {
        if (await BrakeTable.HasPassedAsync(session, target.Name, SubjectVersion.Of(change)))
        {
            return true;
        }

        if ((await TargetTable.GetAsync(session, target.Name)).BrakedAt is not null)
        {
            return false;
        }

        var now = clock.GetUtcNow();
        var recent = await BrakeTable.CountSinceAsync(session, target.Name, now - BrakeWindow);
        if (
            recent >= guard.People
            && guard.Stops(recent + 1, await CountEnabledAsync(session, recent, now), allowed: null)
        )
        {
            await TargetTable.SetBrakeAsync(session, target.Name, now);
            return false;
        }

        await BrakeTable.AddAsync(session, target.Name, [SubjectVersion.Of(change)], countedAt: now);
        return true;
    }

    /// <summary>How many accounts were enabled before the recent deactivations.</summary>
    private async Task<long> CountEnabledAsync(Session session, long recent, DateTimeOffset now)
    {
        if (_enabled is null || now - _enabled.At > CountLifetime)
        {
            var others = await StandingTable.CountEnabledAsync(session, target.Name, notBrakedSince: now - BrakeWindow);
            _enabled = new EnabledCount(others + recent, now);
        }

        return _enabled.Accounts;
    }

    private sealed record EnabledCount(long Accounts, DateTimeOffset At);
}
