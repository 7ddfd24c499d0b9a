using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Intake.Records;

namespace Dtr.Cli.Subjects;

internal sealed class SendCommand(Invocation invocation, DtrClient client)
{
    private readonly RecordInput _input = new(invocation);

    // What has been read and not yet sent. A record and its place have the same index.
    private readonly List<FactRecord> _records = [];
    private readonly List<Place> _places = [];

    private long _applied;
    private long _stale;
    private long _duplicate;
    private long _conflicts;

    public static Command Create()
    {
        var command = new Command("send", "Submit records, and retry until each is on disk")
        {
            Flags.Files,
            Flags.TimeZone,
            Flags.Encoding,
            Flags.DateOrder,
            Flags.Sheet,
        };
        return command.Asks(Commands.WriteTimeout, (invocation, client) =>
            new SendCommand(invocation, client).RunAsync()
        );
    }

    // Files are read whole before anything is sent, so that each subject gets its records together.
    private async Task<Exit> RunAsync()
    {
        foreach (var (place, record) in _input.Read(onPause: SendDuringPause))
        {
            _records.Add(record);
            _places.Add(place);
        }

        await SendPendingAsync();
        var result = new SendResult(_applied, _stale, _duplicate, _input.Rejected, _conflicts);
        invocation.Out.Result(result, Describe(result));
        return result.Rejected == 0 ? Exit.Done : Exit.Partial;
    }

    // The reader is synchronous, so it waits here while what it has read is sent.
    private void SendDuringPause() => SendPendingAsync().GetAwaiter().GetResult();

    private async Task SendPendingAsync()
    {
        var receipt = await ProgressBar.RunAsync("Sending records", _records.Count, done =>
            client.SubmitAsync(client.Name, _records, done, CancellationToken.None)
        );
        _applied += receipt.Applied;
        _stale += receipt.Stale;
        _duplicate += receipt.Duplicate;
        _conflicts += receipt.Conflicts;
        foreach (var (index, result) in receipt.Results.Index())
        {
            Report(_places[index], _records[index], result);
        }

        _records.Clear();
        _places.Clear();
    }

    private void Report(Place place, FactRecord record, RecordResult result)
    {
        if (result.Problem is { } problem)
        {
            _input.Reject(place, problem);
        }

        if (result.Conflict)
        {
            Terminal.Warn(
                $"{place}, eventId: {Text.Quote(record.EventId)} is already known for {Text.Quote(record.Subject)} "
                    + "with other content. Both records are kept"
            );
        }

        if (result.Warning is { } warning)
        {
            Terminal.Warn($"{place}, subject {Text.Quote(record.Subject)}: {warning}");
        }
    }

    private static string Describe(SendResult result) =>
        $"{result.Applied:N0} applied, {result.Stale:N0} stale, {result.Duplicate:N0} duplicate, "
        + $"{result.Rejected:N0} rejected, {Text.Count(result.Conflicts, "conflict")}";

    private sealed record SendResult(long Applied, long Stale, long Duplicate, long Rejected, long Conflicts);
}
