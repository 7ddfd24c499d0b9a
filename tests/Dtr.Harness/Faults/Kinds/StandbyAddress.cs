using Dtr.Core.Operations;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// The database's address leads to a read-only standby for ten seconds, and then to the primary again. The standby goes
/// on running, and no connection to it is cut.
/// </summary>
internal sealed class StandbyAddress : SharedOutage
{
    public override string Name => "standby-address";

    protected override ProblemKind Problem => ProblemKind.DatabaseUnavailable;

    protected override string Cause => "read-only";

    protected override string StartInLog => "the database is unavailable";

    protected override string EndInLog => "the database is unavailable";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        await using var standby = await testbed.Postgres.StartStandbyAsync();
        return await RunAsync(testbed, MoveToStandbyAsync, LeadBackAsync);

        Task MoveToStandbyAsync()
        {
            foreach (var proxy in testbed.Cluster.Proxies)
            {
                proxy.LeadTo(standby.Url);
                proxy.Cut();
            }

            return Task.CompletedTask;
        }

        Task LeadBackAsync()
        {
            foreach (var proxy in testbed.Cluster.Proxies)
            {
                proxy.LeadTo(testbed.Postgres.Url);
            }

            return Task.CompletedTask;
        }
    }
}
