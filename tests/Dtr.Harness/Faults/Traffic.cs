using System.Collections.Concurrent;
using Dtr.Client;

namespace Dtr.Harness.Faults;

/// <summary>Seeded histories with corrections, cancellations and replays, delivered out of order, whose facts fall due during the run.</summary>
internal sealed class Traffic(int seed, DtrClient client)
{
    private const int DueWithinSeconds = 20;
    private readonly Random _random = new(seed);
    private readonly List<FactRecord> _undelivered = [];
    private int _subjects;

    public ConcurrentQueue<FactRecord> Acknowledged { get; } = new();

    /// <summary>Sends at about the given rate until told to stop, and then what is left.</summary>
    public async Task RunAsync(int recordsPerSecond, Func<bool> done)
    {
        var inFlight = new List<Task>();
        using var pace = new PeriodicTimer(TimeSpan.FromMilliseconds(200));
        while (!done() && await pace.WaitForNextTickAsync())
        {
            while (_undelivered.Count < recordsPerSecond * 5)
            {
                _undelivered.AddRange(History($"S{_subjects++}", DateTimeOffset.UtcNow));
            }

            inFlight.RemoveAll(send => send.IsCompletedSuccessfully);
            inFlight.Add(SendAsync([.. Enumerable.Range(0, recordsPerSecond / 5).Select(_ => TakeAny())]));
            if (inFlight.Count > 50)
            {
                await await Task.WhenAny(inFlight);
            }
        }

        await Task.WhenAll([.. inFlight, SendAsync(_undelivered)]);
    }

    public async Task SendAsync(IReadOnlyList<FactRecord> records)
    {
        if (
            (await client.SubmitAsync(records)).Results.FirstOrDefault(result => result.Problem is not null) is
            { } rejected
        )
        {
            throw new InvalidOperationException($"A record was rejected: {rejected.Problem}");
        }

        foreach (var record in records)
        {
            Acknowledged.Enqueue(record);
        }
    }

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

    private FactRecord TakeAny()
    {
        var index = _random.Next(_undelivered.Count);
        var record = _undelivered[index];
        _undelivered[index] = _undelivered[^1];
        _undelivered.RemoveAt(_undelivered.Count - 1);
        return record;
    }

    private IEnumerable<FactRecord> History(string subject, DateTimeOffset now)
    {
        for (var fact = _random.Next(3, 9); fact >= 0; fact--)
        {
            var record =
                fact == 0
                    ? Fact(subject, "hire", Operation.Hire, now.AddDays(-1))
                    : Fact(subject, $"f{fact}", (Operation)_random.Next(1, 9), Soon());
            record = record with
            {
                Engagement = _random.Next(5) == 0 ? "side" : "",
                Attributes = AttributeSet.Of(("department", $"D{_random.Next(9)}")),
            };
            yield return record;
            while (_random.NextDouble() < 0.35)
            {
                yield return record =
                    _random.Next(3) == 0
                        ? record
                        : record with
                        {
                            Revision = record.Revision + 1,
                            EventId = $"{record.FactId}.{record.Revision + 1}",
                            EffectiveAt = Soon(),
                            State = _random.Next(3) == 0 ? RecordState.Canceled : RecordState.Active,
                        };
            }
        }

        DateTimeOffset Soon() => now.AddMilliseconds(_random.Next(-5000, DueWithinSeconds * 1000));
    }
}
