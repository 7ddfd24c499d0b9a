using Akka.Event;
using Dtr.Actors.Hosting;
using Dtr.Core.Formats;
using Dtr.Intake.Sources;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Sources;

/// <summary>Decides when a source is looked at, and notes whether the look failed.</summary>
internal sealed class SourceSchedule(
    SourceSettings source,
    SourceLedger ledger,
    SourceFetcher fetcher,
    NodeContext node,
    ILoggingAdapter log
)
{
    private static readonly TimeSpan LongestTick = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPauseAfterFailure = TimeSpan.FromMinutes(1);

    private Cue? _cue;
    private long _lookedAt;
    private TimeSpan _pause;
    private Type? _loggedFault;

    public TimeSpan TickInterval => AtMostEvery(LongestTick);

    /// <summary>It is cheap unless a look is due.</summary>
    public async Task RoundAsync(CancellationToken cancellation)
    {
        if (node.Health.RefusesRecords is not null)
        {
            return;
        }

        if (_cue is null)
        {
            await ledger.BeginAsync(cancellation);
        }

        var approval = await ledger.ApprovalAsync(cancellation);
        var cue = new Cue(source.DigestMapping(), approval?.Id);
        if (cue != _cue)
        {
            // The look comes a tick later, so that a mapping is not used while it is being saved.
            _cue = cue;
            _pause = TimeSpan.Zero;
        }
        else if (node.Clock.GetElapsedTime(_lookedAt) >= _pause)
        {
            await LookAsync(cue.Mapping, cancellation);
        }
    }

    private async Task LookAsync(string mapping, CancellationToken cancellation)
    {
        _pause = AtMostEvery(LongestPauseAfterFailure);
        try
        {
            source.ReadMapping();
            var outcome = await fetcher.LookAsync(mapping, cancellation);
            if (outcome != LookOutcome.Waiting)
            {
                await ledger.SetTroubleAsync(trouble: null, cancellation);
            }

            _pause = outcome == LookOutcome.Done ? source.Every : AtMostEvery(source.Limits.Settle);
            _loggedFault = null;
        }
        catch (DtrException fault)
        {
            await ledger.SetTroubleAsync(Text.Printable(fault.Message), cancellation);
        }
        catch (Exception fault) when (fault is not OperationCanceledException && !DatabaseFaults.IsOutage(fault))
        {
            LogOnce(fault);
            await ledger.SetTroubleAsync("The node that runs it met a fault. Its log has the details.", cancellation);
        }
        finally
        {
            _lookedAt = node.Clock.GetTimestamp();
        }
    }

    private void LogOnce(Exception fault)
    {
        if (_loggedFault != fault.GetType())
        {
            _loggedFault = fault.GetType();
            log.Error(fault, "A look at the source {0} failed", source.Name);
        }
    }

    private TimeSpan AtMostEvery(TimeSpan pause) => pause < source.Every ? pause : source.Every;

    /// <summary>What an operator can change, and then expects a look at once.</summary>
    private sealed record Cue(string Mapping, long? Approval);
}
