using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dtr.Harness.Processes;

public static class Wait
{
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
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(25))
        {
            if (waited.Elapsed.TotalSeconds > seconds)
            {
                throw new TimeoutException($"Waited {seconds} s for: {what}");
            }
        }
    }
}
