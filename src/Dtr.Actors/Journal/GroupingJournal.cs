using System.Collections.Immutable;
using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence;
using Akka.Persistence.Sql.Journal;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Actors.Journal;

/// <summary>
/// Akka.Persistence.Sql, for very many actors with short histories. Writes that arrive during a commit go to the plugin
/// as one call, and recoveries that wait together are answered by one query.
/// </summary>
internal sealed class GroupingJournal : SqlWriteJournal
{
    public const string PluginId = "akka.persistence.journal.dtr";
    private const int MostWritesInGroup = 2000;
    private static readonly TimeSpan WriteTimeout = TimeSpan.FromSeconds(10);

    private readonly JournalSetup _setup = Context.System.Settings.Setup.Get<JournalSetup>().Value;
    private readonly Queue<Write> _waiting = new();

    // Each actor's newest write, until it has ended.
    private readonly Dictionary<string, Task> _unfinished = [];
    private readonly Recoveries _recoveries;
    private bool _isWriting;

    public GroupingJournal(Config config)
        : base(config) => _recoveries = new Recoveries(_setup);

    public override async Task<long> ReadHighestSequenceNrAsync(
        string persistenceId,
        long fromSequenceNr,
        CancellationToken cancellationToken
    )
    {
        // An actor that restarts must see what its last incarnation was still writing.
        if (_unfinished.TryGetValue(persistenceId, out var write))
        {
            await write.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return await _recoveries.ReadHighestAsync(persistenceId, fromSequenceNr, cancellationToken);
    }

    public override Task ReplayMessagesAsync(
        IActorContext context,
        string persistenceId,
        long fromSequenceNr,
        long toSequenceNr,
        long max,
        Action<IPersistentRepresentation> recoveryCallback
    ) => _recoveries.ReplayAsync(persistenceId, fromSequenceNr, toSequenceNr, recoveryCallback);

    protected override Task<IImmutableList<Exception>> WriteMessagesAsync(
        IEnumerable<AtomicWrite> messages,
        CancellationToken cancellationToken
    )
    {
        var write = new Write([.. messages], cancellationToken);
        _waiting.Enqueue(write);
        _unfinished[write.PersistenceId] = write.Done.Task;
        RequestTurn();
        return write.Done.Task;
    }

    protected override bool ReceivePluginInternal(object message)
    {
        switch (message)
        {
            case WarmUp:
                QueueWarmUp();
                return true;
            case TurnGranted granted:
                WriteGroupAsync(TakeGroup(), granted.Turn).PipeTo(Self);
                return true;
            case GroupWritten written:
                Finish(written.Group);
                return true;
            default:
                return base.ReceivePluginInternal(message);
        }
    }

    protected override void PostStop()
    {
        _recoveries.Complete();
        base.PostStop();
    }

    private void RequestTurn()
    {
        if (_isWriting || _waiting.Count == 0)
        {
            return;
        }

        _isWriting = true;
        var turn = _setup.Database.TakeWriteTurnAsync(CancellationToken.None);
        turn.PipeTo(Self, success: granted => new TurnGranted(granted));
    }

    private void Finish(List<Write> group)
    {
        foreach (var write in group)
        {
            var isNewest = _unfinished.GetValueOrDefault(write.PersistenceId) == write.Done.Task;
            if (isNewest)
            {
                _unfinished.Remove(write.PersistenceId);
            }
        }

        _isWriting = false;
        RequestTurn();
    }

    private void QueueWarmUp()
    {
        if (_isWriting)
        {
            return;
        }

        _isWriting = true;
        WarmUpAsync().PipeTo(Self, success: () => new GroupWritten([]), failure: _ => new GroupWritten([]));
    }

    // See WarmUpInterceptor. Should that ever let the row through, the table refuses it: no sequence number is 0.
    private async Task WarmUpAsync()
    {
        using var timeout = new CancellationTokenSource(WriteTimeout);
        using var turn = await _setup.Database.TakeWriteTurnAsync(timeout.Token).ConfigureAwait(false);
        var entry = new Entry("", default, default, Submission.None, null, [], []);
        var write = new AtomicWrite(new Persistent(entry, sequenceNr: 0, WarmUpInterceptor.PersistenceId));
        await base.WriteMessagesAsync([write], timeout.Token).ConfigureAwait(false);
    }

    private List<Write> TakeGroup()
    {
        var group = new List<Write>();
        while (group.Count < MostWritesInGroup && _waiting.TryDequeue(out var write))
        {
            group.Add(write);
        }

        return group;
    }

    private async Task<GroupWritten> WriteGroupAsync(List<Write> group, IDisposable? turn)
    {
        // Akka has told the actor of a write that timed out that it failed. It must not land behind that actor's back.
        var live = group.FindAll(write => !write.TimedOut.IsCancellationRequested);
        try
        {
            var rejections = new Queue<Exception>(await CommitAsync(live, turn).ConfigureAwait(false));
            foreach (var write in live)
            {
                write.Succeed(rejections);
            }
        }
        catch (Exception fault)
        {
            if (!DatabaseFaults.IsStaleWriter(fault))
            {
                _setup.Health.Journal.WriteFailed(fault);
            }

            foreach (var write in live)
            {
                write.Done.TrySetException(fault);
            }
        }

        foreach (var write in group)
        {
            write.Done.TrySetCanceled(write.TimedOut);
        }

        return new GroupWritten(group);
    }

    /// <summary>Returns the plugin's answer for each message: null, or why it could not be serialized.</summary>
    private async Task<IImmutableList<Exception>> CommitAsync(List<Write> writes, IDisposable? turn)
    {
        using (turn)
        {
            if (writes.Count == 0)
            {
                return [];
            }

            using var timeout = new CancellationTokenSource(WriteTimeout);
            var messages = writes.SelectMany(write => write.Messages);
            var rejections = await base.WriteMessagesAsync(messages, timeout.Token).ConfigureAwait(false);
            NoteCommit(messages.Where((_, index) => rejections[index] is null).FirstOrDefault());
            return rejections;
        }
    }

    /// <param name="stored">One of the group's messages, or null if all were rejected.</param>
    private void NoteCommit(AtomicWrite? stored)
    {
        if (stored is not null)
        {
            // The plugin dates its rows by the system's clock, whichever clock the node was given.
            var row = new CommittedRow(stored.PersistenceId, stored.HighestSequenceNr, DateTimeOffset.UtcNow);
            _setup.Health.Commits.Add(row);
            _setup.Health.Journal.WriteSucceeded();
        }
    }

    /// <summary>Sent once, as the node starts.</summary>
    internal sealed record WarmUp;

    private sealed record Write(AtomicWrite[] Messages, CancellationToken TimedOut)
    {
        public string PersistenceId => Messages[0].PersistenceId;

        public TaskCompletionSource<IImmutableList<Exception>> Done { get; } = new();

        /// <summary>Takes this write's share from the front of its group's answers.</summary>
        public void Succeed(Queue<Exception> rejections)
        {
            var own = ImmutableList.CreateBuilder<Exception>();
            while (own.Count < Messages.Length)
            {
                own.Add(rejections.Dequeue());
            }

            Done.SetResult(own.ToImmutable());
        }
    }

    private sealed record TurnGranted(IDisposable? Turn);

    private sealed record GroupWritten(List<Write> Group);
}
