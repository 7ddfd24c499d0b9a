using Dtr.Cli.Shell;
using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Intake.Records;

namespace Dtr.Cli.Subjects;

internal sealed class SendCommand(Invocation invocation, DtrClient client)
{
    private readonly RecordInput _input = new(invocation);
    private readonly List<FactRecord> _records = [];
    private readonly List<Place> _places = [];
    private (long Applied, long Stale, long Duplicate, long Conflicts) _counts;

    public static Command Create() =>
        new Command("send", "Submit records, and retry until each is on disk")
        {
            Flags.Files,
            Flags.TimeZone,
            Flags.Encoding,
            Flags.DateOrder,
            Flags.Sheet,
        }.Asks(Commands.WriteTimeout, (invocation, client) => new SendCommand(invocation, client).RunAsync());

    // Files are read whole before anything is sent, so that each subject gets its records together.
    private async Task<Exit> RunAsync()
    {
        foreach (var (place, record) in _input.Read(onPause: () => SendAsync().GetAwaiter().GetResult()))
        {
            _records.Add(record);
            _places.Add(place);
        }

        await SendAsync();
        var (applied, stale, duplicate, conflicts) = _counts;
        invocation.Out.Result(
            new
            {
                applied,
                stale,
                duplicate,
                rejected = _input.Rejected,
                conflicts,
            },
            $"{applied:N0} applied, {stale:N0} stale, {duplicate:N0} duplicate, {_input.Rejected:N0} rejected, {Text.Count(conflicts, "conflict")}"
        );
        return _input.Rejected == 0 ? Exit.Done : Exit.Partial;
    }

    private async Task SendAsync()
    {
        var receipt = await ProgressBar.RunAsync("Sending records", _records.Count, done =>
            client.SubmitAsync(client.Name, _records, done, CancellationToken.None)
        );
        _counts = (
            _counts.Applied + receipt.Applied,
            _counts.Stale + receipt.Stale,
            _counts.Duplicate + receipt.Duplicate,
            _counts.Conflicts + receipt.Conflicts
        );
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
                $"{place}, eventId: {Text.Quote(record.EventId)} is already known for {Text.Quote(record.Subject)} with other content. Both records are kept"
            );
        }

        if (result.Warning is { } warning)
        {
            Terminal.Warn($"{place}, subject {Text.Quote(record.Subject)}: {warning}");
        }
    }
}
