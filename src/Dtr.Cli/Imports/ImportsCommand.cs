using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Imports;
using Dtr.Core.Formats;
using Dtr.Core.Imports;

namespace Dtr.Cli.Imports;

/// <summary>The log of imports.</summary>
internal static class ImportsCommand
{
    private static readonly Option<string> Source = Flags.Text("--source", "NAME", "Only this source's runs");

    private static readonly Argument<long> Id = new("ID") { Description = "The run's number, as dtr imports lists it" };

    public static Command Create()
    {
        var show = new Command("show", "Show a run's rejected rows, warnings and plan") { Id };
        var approve = new Command("approve", "Let the file of a stopped run pass the guard") { Id };
        var dismiss = new Command("dismiss", "Say that a run needs no more attention") { Id };
        var command = new Command("imports", "List every import, newest first")
        {
            Source,
            show.Asks(Commands.ReadTimeout, ShowAsync),
            approve.Asks(Commands.WriteTimeout, ApproveAsync),
            dismiss.Asks(Commands.WriteTimeout, DismissAsync),
        };
        return command.Asks(Commands.ReadTimeout, ListAsync);
    }

    private static async Task<Exit> ListAsync(Invocation invocation, DtrClient client)
    {
        await RunView.ListAsync(invocation.Out, client.GetRunsAsync(invocation[Source]));
        return Exit.Done;
    }

    private static async Task<Exit> ShowAsync(Invocation invocation, DtrClient client)
    {
        var id = invocation.Get(Id);
        var details = await client.FindRunAsync(id, CancellationToken.None) ?? throw new NoSuchImportException(id);
        RunView.Print(invocation.Out, details);
        return Exit.Done;
    }

    private static async Task<Exit> ApproveAsync(Invocation invocation, DtrClient client)
    {
        var run = await client.ApproveRunAsync(invocation.Get(Id), CancellationToken.None);
        invocation.Out.Result(
            run,
            $"Import {run.Id} of {Text.Quote(run.Source)} is approved, but not yet applied. {NextStep(run)}"
        );
        return Exit.Done;
    }

    private static string NextStep(ImportRun run) =>
        run.FileTime is null
            ? "Import or upload the same file again."
            : "The node fetches the file again, and dtr imports shows the result.";

    private static async Task<Exit> DismissAsync(Invocation invocation, DtrClient client)
    {
        var run = await client.DismissRunAsync(invocation.Get(Id), CancellationToken.None);
        invocation.Out.Result(run, $"Import {run.Id} of {Text.Quote(run.Source)} no longer needs attention.");
        return Exit.Done;
    }
}
