using System.Collections.Concurrent;
using Dtr.Client;

namespace Dtr.Harness.Faults;

/// <summary>
/// Seeded histories with corrections, cancellations and replays, delivered out of order, whose facts fall due during
/// the run.
/// </summary>
internal sealed class Traffic(int seed, DtrClient client)
{
    private const int OverdueByAtMostSeconds = 5;
    private const int DueWithinSeconds = 20;
    private const int BatchesPerSecond = 5;
    private const int MostBatchesInFlight = 50;

    /// <summary>Each batch is drawn at random from this many seconds' worth of records.</summary>
    private const int DisorderSeconds = 5;

    /// <summary>After each record of a fact, the chance of a replay or a revision.</summary>
    private const double FollowUpChance = 0.35;

    private readonly Random _random = new(seed);
    private readonly List<FactRecord> _undelivered = [];
    private int _subjects;

    public ConcurrentQueue<FactRecord> Acknowledged { get; } = new();

    public ConcurrentDictionary<FactRecord, DateTimeOffset> FirstSentAt { get; } = new();

    public static FactRecord Fact(string subject, string id, Operation operation, DateTimeOffset at) =>
        new()
        {
            Subject = subject,
            FactId = id,
            EventId = $"{id}.1",
            Operation = operation,
            EffectiveAt = at,
            ModifiedAt = DateTimeOffset.UnixEpoch,
        };

    /// <summary>Sends at about the given rate until told to stop, and then what is left.</summary>
    public async Task RunAsync(int recordsPerSecond, Func<bool> done)
    {
        var inFlight = new List<Task>();
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(1) / BatchesPerSecond);
        while (!done() && await pace.WaitForNextTickAsync())
        {
            while (_undelivered.Count < recordsPerSecond * DisorderSeconds)
            {
                AddSubject(DateTimeOffset.UtcNow);
            }

            inFlight.RemoveAll(send => send.IsCompletedSuccessfully);
            var batch = TakeBatch(recordsPerSecond / BatchesPerSecond);
            inFlight.Add(SendAsync(batch));
            if (inFlight.Count > MostBatchesInFlight)
            {
                var firstToEnd = await Task.WhenAny(inFlight);
                await firstToEnd;
            }
        }

        inFlight.Add(SendAsync(_undelivered));
        await Task.WhenAll(inFlight);
    }

    public async Task SendAsync(IReadOnlyList<FactRecord> records)
    {
        NoteSending(records);
        var receipt = await client.SubmitAsync(records);
        var rejected = receipt.Results.FirstOrDefault(result => result.Problem is not null);
        if (rejected is not null)
        {
            throw new InvalidOperationException($"A record was rejected: {rejected.Problem}");
        }

        NoteAcknowledged(records);
    }

    /// <summary>An exit's lateness counts from here, if it is already due.</summary>
    public void NoteSending(IEnumerable<FactRecord> records)
    {
        var now = DateTimeOffset.UtcNow;
        foreach (var record in records)
        {
            FirstSentAt.TryAdd(record, now);
        }
    }

    /// <summary>The checker must hear of every record that was acknowledged, whoever sent it.</summary>
    public void NoteAcknowledged(IEnumerable<FactRecord> records)
    {
        foreach (var record in records)
        {
            Acknowledged.Enqueue(record);
        }
    }

    private List<FactRecord> TakeBatch(int size)
    {
        var batch = new List<FactRecord>();
        while (batch.Count < size)
        {
            var index = _random.Next(_undelivered.Count);
            batch.Add(_undelivered[index]);
            _undelivered[index] = _undelivered[^1];
            _undelivered.RemoveAt(_undelivered.Count - 1);
        }

        return batch;
    }

    private void AddSubject(DateTimeOffset now)
    {
        var subject = $"S{_subjects}";
        _subjects++;
        for (var number = _random.Next(3, 9); number > 0; number--)
        {
            var anyOperation = (Operation)_random.Next(1, 9);
            AddFact(Fact(subject, $"f{number}", anyOperation, Near(now)), now);
        }

        AddFact(Fact(subject, "hire", Operation.Hire, now.AddDays(-1)), now);
    }

    private void AddFact(FactRecord bare, DateTimeOffset now)
    {
        var record = bare with
        {
            Engagement = OneIn(5) ? "side" : "",
            Attributes = AttributeSet.Of(("department", $"D{_random.Next(9)}")),
        };
        _undelivered.Add(record);

        while (_random.NextDouble() < FollowUpChance)
        {
            var isReplay = OneIn(3);
            if (!isReplay)
            {
                record = Revise(record, now);
            }

            _undelivered.Add(record);
        }
    }

    private FactRecord Revise(FactRecord record, DateTimeOffset now) =>
        record with
        {
            Revision = record.Revision + 1,
            EventId = $"{record.FactId}.{record.Revision + 1}",
            EffectiveAt = Near(now),
            State = OneIn(3) ? RecordState.Canceled : RecordState.Active,
        };

    private DateTimeOffset Near(DateTimeOffset now) =>
        now.AddMilliseconds(_random.Next(-OverdueByAtMostSeconds * 1000, DueWithinSeconds * 1000));

    private bool OneIn(int count) => _random.Next(count) == 0;
}
