using Dtr.Actors.Health;
using Dtr.Core.Operations;

namespace Dtr.Tests.Health;

public class DiagnosisTests
{
    private readonly ManualClock _clock = new();
    private readonly NodeHealth _health;

    public DiagnosisTests()
    {
        _health = new NodeHealth(_clock) { MembershipTrouble = () => null };
        _health.Cluster = new ClusterView([], [], WatchedFor: TimeSpan.FromHours(1));
    }

    [Fact]
    public void A_healthy_node_has_no_problem() => Assert.Empty(Diagnosis.Of(_health));

    [Theory]
    [InlineData(null, null, "No node that answers is running it.")]
    [InlineData("a:1", null, "Its round on a:1 has not ended.")]
    [InlineData("a:1", "permission denied", "On a:1 it fails: permission denied.")]
    public void A_stall_is_named_with_its_cause(string? node, string? failure, string cause)
    {
        var worker = new WorkerStatus(WorkerNames.Waker, Diagnosis.StallAfter, node, failure);
        _health.Cluster = _health.Cluster with { Workers = [worker] };
        Assert.Empty(Diagnosis.Of(_health));

        _health.Cluster = _health.Cluster with { Workers = [worker with { SinceRound = TimeSpan.FromSeconds(21) }] };
        var problem = Assert.Single(Diagnosis.Of(_health));

        Assert.Equal(ProblemKind.WorkerStalled, problem.Kind);
        Assert.Equal(
            $"The waker has not finished a round for 21 s, so scheduled exits do not fire. {cause}",
            problem.Message
        );
        Assert.Null(_health.NotReady);
    }

    [Fact]
    public void Late_results_are_a_problem_even_while_every_worker_finishes_its_rounds()
    {
        _health.Figures = new DatabaseFigures
        {
            Backlog = 3,
            OldestPendingAge = TimeSpan.FromSeconds(21),
            Overdue = 2,
            OverdueSince = _clock.GetUtcNow().AddSeconds(-21),
        };

        var kinds = Diagnosis.Of(_health).Select(problem => problem.Kind);

        Assert.Equal([ProblemKind.ProjectorBehind, ProblemKind.TimersLate], kinds);
    }

    [Theory]
    [InlineData("Node")]
    [InlineData("Authority")]
    [InlineData("Https")]
    public void A_certificate_is_a_problem_30_days_ahead_and_ends_readiness_when_it_expires(string use)
    {
        const int DaySeconds = 86_400;
        _health.Watch(new CertificateExpiry(Enum.Parse<CertificateUse>(use), Day(31)));
        Assert.Empty(Diagnosis.Of(_health));

        _clock.Pass(DaySeconds);
        Assert.Contains("it expires at 2025-02-01", Assert.Single(Diagnosis.Of(_health)).Message);
        Assert.Null(_health.NotReady);

        _clock.Pass(30 * DaySeconds);
        Assert.Contains("it expired at 2025-02-01", Assert.Single(Diagnosis.Of(_health)).Message);
        Assert.Contains("expired at", _health.NotReady);
        Assert.Null(_health.RefusesRecords);
    }

    [Fact]
    public void A_fault_in_answering_requests_is_a_problem_until_it_has_stayed_away_for_a_minute()
    {
        _health.RequestFailed("permission denied");
        _clock.Pass(59);
        Assert.Equal(ProblemKind.RequestsFailing, Assert.Single(Diagnosis.Of(_health)).Kind);

        _clock.Pass(1);
        Assert.Empty(Diagnosis.Of(_health));
    }
}
