using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Harness.Checking;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>Asks every node for its status once a second, as an operator's monitoring would.</summary>
internal sealed class HealthSampler : IAsyncDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(3);

    private readonly ConcurrentQueue<HealthSample> _samples = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _sampling;

    public HealthSampler(TestCluster cluster) =>
        _sampling = Task.WhenAll(Enumerable.Range(0, TestCluster.Size).Select(node => SampleAsync(cluster, node)));

    /// <summary>Oldest first.</summary>
    public List<HealthSample> Since(DateTimeOffset time) => [.. _samples.Where(sample => sample.At >= time)];

    /// <summary>Waits until each node has given such an answer since the given time.</summary>
    public Task UntilEveryNodeAsync(
        DateTimeOffset since,
        Func<HealthSample, bool> says,
        [CallerArgumentExpression(nameof(says))] string what = null
    ) =>
        Wait.UntilAsync(
            () => Since(since).Where(says).DistinctBy(sample => sample.Node).Count() == TestCluster.Size,
            seconds: (int)FiredExit.Promised.TotalSeconds,
            $"every node's status: {what}"
        );

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _sampling;
    }

    private async Task SampleAsync(TestCluster cluster, int node)
    {
        await using var client = cluster.Connect(cluster.Addresses[node]);
        using var pace = new PeriodicTimer(Interval);
        while (!_stop.IsCancellationRequested)
        {
            await TakeSampleAsync(client, node);
            await pace.WaitForNextTickAsync();
        }
    }

    // A node that is joining or leaving is never ready, and one that is dead says nothing. Neither is a signal.
    private async Task TakeSampleAsync(DtrClient client, int node)
    {
        try
        {
            using var timeout = new CancellationTokenSource(LongestAnswer);
            var status = await client.GetStatusAsync(timeout.Token);
            if (status.Members.Any(member => member.Address == status.Node && member.Status == "up"))
            {
                _samples.Enqueue(new HealthSample(node, DateTimeOffset.UtcNow, status.Ready, status.Problems));
            }
        }
        catch (OperationCanceledException)
        {
            // It is asked again at the next tick.
        }
    }
}
