using Spectre.Console;

namespace Dtr.Cli.Shell;

internal static class ProgressBar
{
    private static readonly TimeSpan ShowAfter = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan RefreshInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Runs the work, and shows a bar on standard error if that is a terminal and the work is not quick.
    /// </summary>
    /// <param name="total">Null if unknown.</param>
    /// <param name="work">Gets the action with which to report how many more are done.</param>
    public static async Task<T> RunAsync<T>(string title, long? total, Func<Action<int>, Task<T>> work)
    {
        var done = new Counter();
        var task = Task.Run(() => work(done.Add));
        if (!Console.IsErrorRedirected && await OutlastsAsync(task, ShowAfter))
        {
            await CreateDisplay().StartAsync(context => FollowAsync(context, task, title, total, done));
        }

        return await task;
    }

    private static Progress CreateDisplay()
    {
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        };
        return AnsiConsole
            .Create(settings)
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn());
    }

    private static async Task FollowAsync(ProgressContext context, Task task, string title, long? total, Counter done)
    {
        var bar = context.AddTask(title, maxValue: Math.Max(1, total ?? long.MaxValue));
        bar.IsIndeterminate = total is null;
        while (await OutlastsAsync(task, RefreshInterval))
        {
            bar.Value = done.Value;
            bar.Description = total is null ? $"{title} {bar.Value:N0}" : $"{title} {bar.Value:N0} of {total:N0}";
        }
    }

    private static async Task<bool> OutlastsAsync(Task task, TimeSpan time) =>
        await Task.WhenAny(task, Task.Delay(time)) != task;

    /// <summary>The work adds to it on one thread while the bar reads it on another.</summary>
    private sealed class Counter
    {
        private long _value;

        public long Value => Interlocked.Read(ref _value);

        public void Add(int count) => Interlocked.Add(ref _value, count);
    }
}
