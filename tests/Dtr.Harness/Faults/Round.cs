using System.Diagnostics;
using Dtr.Harness.Checking;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;

namespace Dtr.Harness.Faults;

/// <summary>One run: a cluster under traffic, a series of faults, and then the checker.</summary>
/// <param name="kinds">The faults to choose from.</param>
/// <param name="massExit">How many leave at one instant, in a fault that has a mass exit.</param>
internal sealed class Round(int seed, int leastRecords, int faultCount, Fault[] kinds, int massExit)
{
    private const int SecondsPerFault = 18;
    private const int LeastRecordsPerSecond = 50;
    private const int MostViolationsShown = 30;

    /// <summary>Returns whether the checker found nothing wrong.</summary>
    public async Task<bool> RunAsync()
    {
        using var scratch = new Scratch();
        using var network = await Network.CreateAsync(TestCluster.Size);
        await using var postgres = await PostgresServer.StartAsync(network.Hub);
        var database = await TestDatabase.CreateAsync(postgres.Url);
        var certificates = await MakeCertificatesAsync(scratch);

        using var scim = await ScimServer.StartAsync();
        await using var proxy = await FaultyProxy.StartAsync(scim.Url, network.Hub);
        var target = new UnreliableTarget(seed);
        proxy.Handle = target.HandleAsync;

        string[] flags = ["--config", WriteConfig(scratch, proxy.Url)];
        var environment = new Dictionary<string, string> { ["SCIM_TOKEN"] = ScimServer.Token };
        await using var cluster = new TestCluster(network, database.Url, certificates, flags, environment);
        await using var client = cluster.Connect();
        await using var health = new HealthSampler(cluster);
        var traffic = new Traffic(seed, client);
        var testbed = new Testbed(
            cluster,
            network,
            postgres,
            database,
            scim,
            target,
            client,
            traffic,
            health,
            massExit
        );
        try
        {
            await cluster.HealAsync();
            await InjectUnderTrafficAsync(testbed);

            var evidence = await new EvidenceCollector(testbed).CollectAsync();
            var violations = Checker.Violations(evidence);
            PrintSummary(evidence, testbed.Failovers);
            PrintViolations(violations);
            return violations.Count == 0;
        }
        finally
        {
            await SaveLogsAsync(cluster);
        }
    }

    private static async Task<string> MakeCertificatesAsync(Scratch scratch)
    {
        var folder = scratch["certs"];
        var made = await Shell.DtrAsync("certs", folder);
        made.Succeeded();
        return folder;
    }

    private static string WriteConfig(Scratch scratch, string targetUrl)
    {
        var config = $$"""
            dtr.targets.directory {
              type = scim
              url = "{{targetUrl}}"
              allow-http = on
              token-env = SCIM_TOKEN
              match-by = userName
              recheck-after = 30s
            }
            """;
        return scratch.Write("dtr.conf", config);
    }

    private async Task InjectUnderTrafficAsync(Testbed testbed)
    {
        var expectedSeconds = Math.Max(1, faultCount) * SecondsPerFault;
        var recordsPerSecond = Math.Max(LeastRecordsPerSecond, leastRecords / expectedSeconds);
        var injecting = InjectAsync(testbed);
        var sending = testbed.Traffic.RunAsync(recordsPerSecond, IsOver);

        // A fault's own failure says more than the sends that then time out behind it.
        var firstToEnd = await Task.WhenAny(injecting, sending);
        await firstToEnd;
        await sending;

        bool IsOver() =>
            injecting.IsFaulted || (injecting.IsCompleted && testbed.Traffic.Acknowledged.Count >= leastRecords);
    }

    private async Task InjectAsync(Testbed testbed)
    {
        // Apart, so that the order of the faults does not depend on how many choices each one makes.
        var schedule = new Random(seed);
        var choices = new Random(seed);
        var watch = Stopwatch.StartNew();
        for (var count = 0; count < faultCount; count++)
        {
            // Every kind comes once before any comes twice.
            var turn = count % kinds.Length;
            if (turn == 0)
            {
                schedule.Shuffle(kinds);
            }

            var calm = TimeSpan.FromMilliseconds(schedule.Next(1000, 4000));
            await Task.Delay(calm);

            var fault = kinds[turn];
            var seen = await fault.InjectAsync(testbed, choices);
            await testbed.Cluster.HealAsync();

            var exits = string.Concat(testbed.Cluster.OwnExits.Select(exit => $" [{exit}]"));
            testbed.Cluster.OwnExits.Clear();
            Console.WriteLine($"{watch.Elapsed.TotalSeconds, 5:0} s  {fault.Name, -18} {seen}{exits}");
        }
    }

    private void PrintSummary(Evidence run, List<TimeSpan> failovers)
    {
        Console.WriteLine(
            $"Seed {seed}: {run.Acknowledged.Count:N0} records, {run.Export.Count:N0} subjects, "
                + $"{run.Feed.Count:N0} changes, {run.Accounts.Count:N0} accounts, {faultCount} faults."
        );

        var secondsLate = run
            .Feed.Where(change => change.DueAt is not null)
            .Select(change => (change.RecordedAt - change.DueAt.Value).TotalSeconds)
            .ToList();
        var latest = secondsLate.DefaultIfEmpty().Max();
        Console.WriteLine($"{secondsLate.Count:N0} timers fired; the latest was {latest:0.0} s late.");

        var lateExits = run.BySubject().SelectMany(FiredExit.AllOf).Count(exit => exit.IsLate);
        Console.WriteLine(
            $"{lateExits:N0} exits were more than {FiredExit.Promised.TotalSeconds} s late. "
                + $"{run.Health.Count(sample => sample.ShowsTrouble):N0} of {run.Health.Count:N0} "
                + "samples of health showed trouble."
        );

        if (failovers.Count > 0)
        {
            var fastest = failovers.Min().TotalSeconds;
            var slowest = failovers.Max().TotalSeconds;
            Console.WriteLine($"Failover after kill -9: {fastest:0.0} to {slowest:0.0} s in {failovers.Count} kills.");
        }
    }

    private static void PrintViolations(List<string> violations)
    {
        foreach (var violation in violations.Take(MostViolationsShown))
        {
            Console.WriteLine(violation);
        }

        Console.WriteLine($"{violations.Count} violations.");
    }

    private async Task SaveLogsAsync(TestCluster cluster)
    {
        var file = Path.Combine(Shell.Root, "artifacts", $"faults-{seed}.log");
        await File.WriteAllTextAsync(file, cluster.Logs);
        Console.WriteLine($"The nodes' logs are in {file}");
    }
}
