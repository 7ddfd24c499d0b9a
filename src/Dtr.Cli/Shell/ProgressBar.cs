using Spectre.Console;

namespace Dtr.Cli.Shell;

internal static class ProgressBar
{
    private static readonly TimeSpan Quick = TimeSpan.FromSeconds(1.5);

    /// <summary>Runs the work, and shows a bar on standard error if that is a terminal and the work is not quick.</summary>
    /// <param name="total">Null if unknown.</param>
    /// <param name="work">Gets the action with which to report how many more are done.</param>
    public static async Task<T> RunAsync<T>(string title, long? total, Func<Action<int>, Task<T>> work)
    {
        var done = 0L;
        var task = Task.Run(() => work(count => Interlocked.Add(ref done, count)));
        if (!Console.IsErrorRedirected && await Task.WhenAny(task, Task.Delay(Quick)) != task)
        {
            var console = AnsiConsole.Create(
                new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
            );
            await console
                .Progress()
                .AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn())
                .StartAsync(async context =>
                {
                    var bar = context
                        .AddTask(title, maxValue: Math.Max(1, total ?? long.MaxValue))
                        .IsIndeterminate(total is null);
                    while (await Task.WhenAny(task, Task.Delay(100)) != task)
                    {
                        bar.Value = Interlocked.Read(ref done);
                        bar.Description = total is null
                            ? $"{title} {bar.Value:N0}"
                            : $"{title} {bar.Value:N0} of {total:N0}";
                    }
                });
        }

        return await task;
    }
}
