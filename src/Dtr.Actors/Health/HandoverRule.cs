namespace Dtr.Actors.Health;

/// <summary>
/// Decides when a node that cannot do its share of the work should leave it to the others: once it has been unfit for
/// a while, and a peer has been fit all that while. When the trouble is everyone's, nobody leaves.
/// </summary>
internal sealed class HandoverRule
{
    // Longer than it takes a peer to notice an outage that began for all.
    private static readonly TimeSpan WaitForOwnTrouble = TimeSpan.FromSeconds(8);

    // Longer than the slowest node takes to find the database again after an outage that all shared.
    private static readonly TimeSpan WaitAfterSharedTrouble = TimeSpan.FromSeconds(14);

    private TimeSpan? _aloneUnfitSince;
    private bool _troubleWasShared;

    /// <param name="now">By a monotonic clock.</param>
    public bool Observe(bool isUnfit, IReadOnlyList<PeerHealth> peers, TimeSpan now)
    {
        if (!isUnfit)
        {
            _aloneUnfitSince = null;
            _troubleWasShared = false;
            return false;
        }

        if (!peers.Any(peer => peer.IsReady))
        {
            _aloneUnfitSince = null;
            _troubleWasShared |= peers.Count > 0;
            return false;
        }

        _aloneUnfitSince ??= now;
        return now - _aloneUnfitSince >= (_troubleWasShared ? WaitAfterSharedTrouble : WaitForOwnTrouble);
    }
}
