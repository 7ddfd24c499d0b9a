namespace Dtr.Tests.Core;

public class MassChangeGuardTests
{
    private static readonly MassChangeGuard Guard = new(Percent: 10, People: 5);

    [Theory]
    [InlineData(5, 10, false)]
    [InlineData(6, 10, true)]
    [InlineData(20, 200, false)]
    [InlineData(21, 200, true)]
    public void A_step_is_stopped_only_above_both_the_number_and_the_share(long changed, long active, bool stops) =>
        Assert.Equal(stops, Guard.Stops(changed, active, allowed: null));

    [Theory]
    [InlineData(49, true)]
    [InlineData(50, false)]
    [InlineData(51, false)]
    public void An_allowance_must_cover_every_change(long allowed, bool stops) =>
        Assert.Equal(stops, Guard.Stops(changed: 50, active: 100, allowed));
}
