using Dtr.Storage.Operations;

namespace Dtr.Actors.Health;

/// <summary>
/// One row of each of this node's latest commits. A database loses only the end of its history, so if it has lost any
/// of this node's rows since the last check, it has lost one of these.
/// </summary>
internal sealed class CommitMemory
{
    private readonly Lock _lock = new();
    private readonly List<CommittedRow> _rows = [];
    private volatile bool _sawLoss;

    /// <summary>Whether an actor has found that the journal lacks rows which it remembers.</summary>
    public bool SawLoss
    {
        get => _sawLoss;
        set => _sawLoss = value;
    }

    public void Add(CommittedRow row)
    {
        lock (_lock)
        {
            _rows.Add(row);
        }
    }

    public List<CommittedRow> Rows()
    {
        lock (_lock)
        {
            return [.. _rows];
        }
    }

    public void ForgetOldest(int count)
    {
        lock (_lock)
        {
            _rows.RemoveRange(0, count);
        }
    }
}
