using System.Collections.Concurrent;
using System.Threading.Channels;
using Akka.Persistence;
using Akka.Serialization;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Journal;

/// <summary>
/// Akka recovers an actor in two steps: its highest sequence number, then its rows. This fetches the rows of every
/// actor that is waiting at the first step with one query, and keeps them for the second.
/// </summary>
internal sealed class Recoveries
{
    // Bounded by akka.persistence.max-concurrent-recoveries.
    private readonly Channel<Fetch> _waiting = Channel.CreateUnbounded<Fetch>(new() { SingleReader = true });
    private readonly ConcurrentDictionary<string, JournalRow[]> _fetched = new();
    private readonly JournalSetup _setup;
    private readonly Serialization _serialization;

    public Recoveries(JournalSetup setup, Serialization serialization)
    {
        _setup = setup;
        _serialization = serialization;
        _ = Task.Run(ServeAsync);
    }

    /// <summary>Returns the highest sequence number.</summary>
    public async Task<long> FetchAsync(string persistenceId, long fromSequenceNr, CancellationToken cancellation)
    {
        var fetch = new Fetch(persistenceId);
        await _waiting.Writer.WriteAsync(fetch, cancellation).ConfigureAwait(false);
        var rows = await fetch.Rows.Task.ConfigureAwait(false);

        var highest = rows is [.., var last] ? last.SequenceNumber : 0;
        if (highest > fromSequenceNr && !cancellation.IsCancellationRequested)
        {
            _fetched[persistenceId] = rows;
        }

        return highest;
    }

    /// <summary>False if the rows are not at hand, as when two recoveries of one id overlap.</summary>
    public bool TryReplay(
        string persistenceId,
        long fromSequenceNr,
        long toSequenceNr,
        long max,
        Action<IPersistentRepresentation> replay
    )
    {
        if (!_fetched.TryRemove(persistenceId, out var rows) || rows[^1].SequenceNumber < toSequenceNr)
        {
            return false;
        }

        var replayed = 0L;
        foreach (var row in rows)
        {
            var isInRange = row.SequenceNumber >= fromSequenceNr && row.SequenceNumber <= toSequenceNr;
            if (isInRange && !row.Deleted && replayed < max)
            {
                var payload = _serialization.Deserialize(row.Message, row.SerializerId, row.Manifest);
                replay(new Persistent(payload, row.SequenceNumber, persistenceId, timestamp: row.Created));
                replayed++;
            }
        }

        return true;
    }

    public void Complete() => _waiting.Writer.TryComplete();

    private async Task ServeAsync()
    {
        while (await _waiting.Reader.WaitToReadAsync())
        {
            var group = new List<Fetch>();
            while (_waiting.Reader.TryRead(out var fetch))
            {
                group.Add(fetch);
            }

            await FetchGroupAsync(group);
        }
    }

    private async Task FetchGroupAsync(List<Fetch> group)
    {
        try
        {
            string[] ids = [.. group.Select(fetch => fetch.PersistenceId).Distinct()];
            var rows = await _setup.Database.ReadAsync(session => JournalTable.RowsAsync(session, ids), default);
            var byId = rows.ToLookup(row => row.Subject);
            foreach (var fetch in group)
            {
                fetch.Rows.SetResult([.. byId[fetch.PersistenceId]]);
            }
        }
        catch (Exception fault)
        {
            _setup.Health.DatabaseFailed(fault);
            foreach (var fetch in group)
            {
                fetch.Rows.TrySetException(fault);
            }
        }
    }

    private sealed record Fetch(string PersistenceId)
    {
        public TaskCompletionSource<JournalRow[]> Rows { get; } = new();
    }
}
