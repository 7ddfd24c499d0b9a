using System.Runtime.CompilerServices;
using Akka.Event;
using Dtr.Actors.Health;
using Dtr.Client;
using Dtr.Client.Remoting;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Requests;

/// <summary>
/// What every feature runs its work through, however the request came. It lets the work in if there is room, gives it
/// a deadline, and turns an outage into a refusal.
/// </summary>
/// <param name="retries">Null for a caller that retries by itself, perhaps on another node.</param>
internal sealed class Ingress(LoadLimiter limiter, NodeHealth health, ILoggingAdapter log, RetryPolicy? retries)
{
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(15);

    // For work that cannot heed its deadline, such as a call that SQLite blocks.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);

    public Task<T> QueryAsync<T>(
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellation,
        [CallerMemberName] string name = ""
    ) => RunAsync(new Workload.Query(), work, cancellation, name);

    /// <param name="work">Must be safe to repeat.</param>
    /// <param name="name">For the log.</param>
    /// <exception cref="DtrException">The request is not valid.</exception>
    /// <exception cref="RequestRefusedException">The one attempt failed.</exception>
    /// <exception cref="NodeUnavailableException">Every attempt failed.</exception>
    public async Task<T> RunAsync<T>(
        Workload workload,
        Func<CancellationToken, Task<T>> work,
        CancellationToken cancellation,
        [CallerMemberName] string name = ""
    )
    {
        if (retries is null)
        {
            return await AttemptAsync(name, workload, work);
        }

        var backoff = new Backoff(retries);
        while (true)
        {
            try
            {
                return await AttemptAsync(name, workload, work).WaitAsync(LongestWait, cancellation);
            }
            catch (TimeoutException)
            {
                await backoff.PauseAsync("the database did not answer", isBusy: false, cancellation);
            }
            catch (RequestRefusedException refusal)
            {
                await backoff.PauseAsync(refusal.Message, refusal.IsBusy, cancellation);
            }
        }
    }

    // A caller that goes away does not stop the attempt, which keeps its place among the work in flight until it ends.
    private async Task<T> AttemptAsync<T>(string name, Workload workload, Func<CancellationToken, Task<T>> work)
    {
        limiter.Enter(workload);
        using var deadline = new CancellationTokenSource(LongestAttempt);
        try
        {
            return await work(deadline.Token);
        }
        catch (Exception fault) when (DatabaseFaults.IsOutage(fault) || fault is OperationCanceledException)
        {
            var cause = DatabaseFaults.CauseOf(fault);
            throw RequestRefusedException.Unavailable(
                health.RefusesRecords ?? $"the database did not answer ({cause})"
            );
        }
        catch (Exception fault) when (fault is not (DtrException or RequestRefusedException))
        {
            // Senders retry, so the same fault comes again and again.
            var cause = DatabaseFaults.CauseOf(fault);
            if (health.RequestTrouble != cause)
            {
                log.Error(fault, "A request failed in {0}", name);
            }

            health.RequestFailed(cause);
            throw RequestRefusedException.Unavailable("the node failed to answer; see its log");
        }
        finally
        {
            limiter.Leave(workload);
        }
    }
}
