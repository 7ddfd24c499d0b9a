using System.Collections.Concurrent;
using System.Threading.Channels;
using Akka.Persistence;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Subjects;

namespace Dtr.Actors.Journal;

/// <summary>
/// Akka recovers an actor in two steps: its highest sequence number, then its rows. This fetches the rows of every
/// actor that is waiting at the first step with one query, and keeps them for the second.
/// </summary>
internal sealed class Recoveries
{
    // Bounded by akka.persistence.max-concurrent-recoveries, and by the commands in flight.
    private readonly Channel<Fetch> _waiting = Channel.CreateUnbounded<Fetch>(new() { SingleReader = true });
    private readonly ConcurrentDictionary<string, JournalRow[]> _fetched = new();
    private readonly JournalSetup _setup;

    public Recoveries(JournalSetup setup)
    {
        _setup = setup;
        _ = Task.Run(ServeAsync);
    }

    public async Task<long> ReadHighestAsync(string persistenceId, long fromSequenceNr, CancellationToken cancellation)
    {
        var rows = await FetchAsync(persistenceId, cancellation).ConfigureAwait(false);
        var highest = rows is [.., var last] ? last.SequenceNumber : 0;
        if (highest > fromSequenceNr && !cancellation.IsCancellationRequested)
        {
            _fetched[persistenceId] = rows;
        }

        return highest;
    }

    /// <summary>A row that cannot be read is replayed as a <see cref="DamagedRow"/>, and fails no recovery.</summary>
    public async Task ReplayAsync(
        string persistenceId,
        long fromSequenceNr,
        long toSequenceNr,
        Action<IPersistentRepresentation> replay
    )
    {
        // The rows are not at hand when two recoveries of one id overlap.
        if (!_fetched.TryRemove(persistenceId, out var rows) || rows[^1].SequenceNumber < toSequenceNr)
        {
            rows = await FetchAsync(persistenceId, CancellationToken.None).ConfigureAwait(false);
        }

        var sequenceNr = 0L;
        foreach (var item in JournalRow.Decode(rows))
        {
            sequenceNr++;
            if (sequenceNr >= fromSequenceNr && sequenceNr <= toSequenceNr)
            {
                replay(new Persistent(item, sequenceNr, persistenceId));
            }
        }

        if (sequenceNr < toSequenceNr)
        {
            throw new IOException("The journal lost rows during a recovery.");
        }
    }

    public void Complete() => _waiting.Writer.TryComplete();

    private async Task<JournalRow[]> FetchAsync(string persistenceId, CancellationToken cancellation)
    {
        var fetch = new Fetch(persistenceId);
        await _waiting.Writer.WriteAsync(fetch, cancellation).ConfigureAwait(false);
        return await fetch.Rows.Task.ConfigureAwait(false);
    }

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
            if (DatabaseFaults.IsOutage(fault))
            {
                _setup.Health.DatabaseFailed(fault);
            }
            else
            {
                _setup.Health.Journal.ReadFailed(fault);
            }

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
