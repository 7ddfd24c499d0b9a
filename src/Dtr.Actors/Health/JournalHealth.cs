using Dtr.Storage.Databases;

namespace Dtr.Actors.Health;

/// <summary>
/// Whether the journal takes writes. Only a large write to the journal itself can show that it does again, since a full
/// tablespace or a lost privilege leaves the rest of the database working.
/// </summary>
internal sealed class JournalHealth(TimeProvider clock)
{
    private static readonly TimeSpan FirstDoubt = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan LongestDoubt = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private volatile string? _trouble;
    private long _failedAt;
    private bool _isOnTrial;

    // How long after a failure a trial is not believed. It grows each time that a real write proves a trial wrong.
    private TimeSpan _doubt;

    public string? Trouble => _trouble;

    /// <summary>It ends no trouble, since a small write can find room where a batch does not.</summary>
    public void WriteSucceeded()
    {
        lock (_lock)
        {
            _isOnTrial = false;
            _doubt = TimeSpan.Zero;
        }
    }

    public void WriteFailed(Exception fault)
    {
        lock (_lock)
        {
            if (_isOnTrial)
            {
                var longer = _doubt == TimeSpan.Zero ? FirstDoubt : _doubt * 2;
                _doubt = longer < LongestDoubt ? longer : LongestDoubt;
                _isOnTrial = false;
            }

            _failedAt = clock.GetTimestamp();
            _trouble = Describe("written", fault);
        }
    }

    public void ReadFailed(Exception fault) => _trouble = Describe("read", fault);

    public void TrialFailed(Exception fault) => _trouble = Describe("written", fault);

    public void TrialSucceeded()
    {
        lock (_lock)
        {
            if (_trouble is not null && clock.GetElapsedTime(_failedAt) >= _doubt)
            {
                _trouble = null;
                _isOnTrial = true;
            }
        }
    }

    private static string Describe(string what, Exception fault) =>
        $"the journal cannot be {what} ({DatabaseFaults.CauseOf(fault)})";
}
