using System.Collections.Immutable;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Persistence;
using Akka.Persistence.Sql.Journal;
using Dtr.Actors.Health;
using Dtr.Core.Subjects;
using Dtr.Storage.Databases;

namespace Dtr.Actors.Journal;

internal sealed class JournalSetup(Database database, NodeHealth health) : Setup
{
    public Database Database => database;

    public NodeHealth Health => health;
}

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
    private readonly Dictionary<string, Task> _unfinished = [];
    private readonly Recoveries _recoveries;
    private bool _writing;

    public GroupingJournal(Config config)
        : base(config) => _recoveries = new(_setup, Context.System.Serialization);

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

        return await _recoveries.FetchAsync(persistenceId, fromSequenceNr, cancellationToken);
    }

    public override Task ReplayMessagesAsync(
        IActorContext context,
        string persistenceId,
        long fromSequenceNr,
        long toSequenceNr,
        long max,
        Action<IPersistentRepresentation> recoveryCallback
    ) =>
        _recoveries.TryReplay(persistenceId, fromSequenceNr, toSequenceNr, max, recoveryCallback)
            ? Task.CompletedTask
            : base.ReplayMessagesAsync(context, persistenceId, fromSequenceNr, toSequenceNr, max, recoveryCallback);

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
            case WarmUp when !_writing:
                _writing = true;
                WarmUpAsync().PipeTo(Self, success: () => new GroupWritten([]), failure: _ => new GroupWritten([]));
                return true;
            case WarmUp:
                return true;
            case TurnGranted granted:
                WriteGroupAsync(TakeGroup(), granted.Turn).PipeTo(Self);
                return true;
            case GroupWritten written:
                foreach (
                    var write in written.Group.Where(write =>
                        _unfinished.GetValueOrDefault(write.PersistenceId) == write.Done.Task
                    )
                )
                {
                    _unfinished.Remove(write.PersistenceId);
                }

                _writing = false;
                RequestTurn();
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
        if (!_writing && _waiting.Count > 0)
        {
            _writing = true;
            _setup
                .Database.TakeWriteTurnAsync(CancellationToken.None)
                .PipeTo(Self, success: turn => new TurnGranted(turn));
        }
    }

    // The plugin takes a third of a second to compile its first insert of a single row, and a timer should not be what waits
    // for that. So it is given a row that the table refuses: no sequence number is 0.
    private async Task WarmUpAsync()
    {
        using var timeout = new CancellationTokenSource(WriteTimeout);
        var write = new AtomicWrite(
            new Persistent(
                new Entry("", default, default, Submission.None, null, [], []),
                sequenceNr: 0,
                "dtr:rehearsal"
            )
        );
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
            using var timeout = new CancellationTokenSource(WriteTimeout);
            IImmutableList<Exception> rejections;
            using (turn)
            {
                rejections =
                    live.Count == 0
                        ? []
                        : await base.WriteMessagesAsync(live.SelectMany(write => write.Messages), timeout.Token)
                            .ConfigureAwait(false);
            }

            var results = new Queue<Exception>(rejections);
            live.ForEach(write =>
                write.Done.SetResult(
                    ImmutableList.CreateRange(Array.ConvertAll(write.Messages, _ => results.Dequeue()))
                )
            );
        }
        catch (Exception fault)
        {
            _setup.Health.DatabaseFailed(fault);
            live.ForEach(write => write.Done.TrySetException(fault));
        }

        group.ForEach(write => write.Done.TrySetCanceled(write.TimedOut));
        return new(group);
    }

    /// <summary>Sent once, as the node starts.</summary>
    internal sealed record WarmUp;

    private sealed record Write(AtomicWrite[] Messages, CancellationToken TimedOut)
    {
        public string PersistenceId => Messages[0].PersistenceId;

        public TaskCompletionSource<IImmutableList<Exception>> Done { get; } = new();
    }

    private sealed record TurnGranted(IDisposable? Turn);

    private sealed record GroupWritten(List<Write> Group);
}
