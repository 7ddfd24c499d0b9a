using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Client.Operations;
using Dtr.Core.Formats;

namespace Dtr.Cli.Operations;

internal static class AcknowledgeCommand
{
    private const string Description =
        "Clear the notice that the database went back in time, once what it lost has been sent again";

    public static Command Create() => new Command("acknowledge", Description).Asks(Commands.WriteTimeout, RunAsync);

    private static async Task<Exit> RunAsync(Invocation invocation, DtrClient client)
    {
        var noticedAt = await client.AcknowledgeAsync(CancellationToken.None);
        var sentence = noticedAt is { } time
            ? $"Cleared the notice of {Instants.Readable(time)} that the database went back."
            : "There is no notice to clear.";
        invocation.Out.Result(new AcknowledgeResult(Cleared: noticedAt is not null, noticedAt), sentence);
        return Exit.Done;
    }

    private sealed record AcknowledgeResult(bool Cleared, DateTimeOffset? NoticedAt);
}
