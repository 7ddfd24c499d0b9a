using Dtr.Actors.Health;

namespace Dtr.Tests.Health;

public class HandoverRuleTests
{
    private static readonly PeerHealth Fit = new("b:1", IsReady: true, Unfit: null, Workers: []);
    private static readonly PeerHealth Unfit = new("c:1", IsReady: false, "the database is unavailable", Workers: []);

    private readonly HandoverRule _rule = new();

    [Fact]
    public void A_node_leaves_once_it_has_been_unfit_beside_a_fit_peer_for_eight_seconds()
    {
        Assert.False(Leaves(at: 100, Fit, Unfit));
        Assert.False(Leaves(at: 107.9, Fit, Unfit));
        Assert.True(Leaves(at: 108, Fit, Unfit));
    }

    [Fact]
    public void Nobody_leaves_when_all_are_unfit_or_no_peer_answers()
    {
        Assert.False(Leaves(at: 0, Unfit, Unfit));
        Assert.False(Leaves(at: 1000, Unfit, Unfit));
        Assert.False(Leaves(at: 2000));
    }

    [Fact]
    public void A_peer_that_notices_an_outage_late_sends_nobody_away()
    {
        Assert.False(Leaves(at: 0, Fit));
        Assert.False(Leaves(at: 7, Unfit));
        Assert.False(Leaves(at: 60, Unfit));
    }

    [Fact]
    public void After_a_shared_outage_the_slowest_node_gets_longer_to_come_back()
    {
        Assert.False(Leaves(at: 0, Unfit));
        Assert.False(Leaves(at: 60, Fit));
        Assert.False(Leaves(at: 73, Fit));
        Assert.True(Leaves(at: 74, Fit));
    }

    [Fact]
    public void Being_fit_again_starts_the_count_anew()
    {
        Assert.False(Leaves(at: 0, Fit));
        Assert.False(_rule.Observe(isUnfit: false, [Fit], TimeSpan.FromSeconds(7)));
        Assert.False(Leaves(at: 9, Fit));
        Assert.True(Leaves(at: 17, Fit));
    }

    private bool Leaves(double at, params PeerHealth[] peers) =>
        _rule.Observe(isUnfit: true, peers, TimeSpan.FromSeconds(at));
}
