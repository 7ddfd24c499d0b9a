namespace Dtr.Client.Remoting;

/// <summary>How long a refused request is tried again.</summary>
/// <param name="WaitsWhileBusy">Whether the time spent waiting for a busy node is left out of the time-out.</param>
/// <param name="OnRetry">Told why a request is being retried.</param>
internal sealed record RetryPolicy(TimeSpan Timeout, bool WaitsWhileBusy, Action<string>? OnRetry = null);
