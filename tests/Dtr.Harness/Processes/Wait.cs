using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dtr.Harness.Processes;

public static class Wait
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(25);

    public static Task UntilAsync(
        Func<bool> condition,
        int seconds = 60,
        [CallerArgumentExpression(nameof(condition))] string what = null
    ) => UntilAsync(() => Task.FromResult(condition()), seconds, what);

    public static async Task UntilAsync(
        Func<Task<bool>> condition,
        int seconds = 60,
        [CallerArgumentExpression(nameof(condition))] string what = null
    )
    {
        var waited = Stopwatch.StartNew();
        while (!await condition())
        {
            if (waited.Elapsed.TotalSeconds > seconds)
            {
                throw new TimeoutException($"Waited {seconds} s for: {what}");
            }

            await Task.Delay(PollInterval);
        }
    }
}
