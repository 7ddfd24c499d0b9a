using System.Diagnostics;
using Dtr.Client;
using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Checking;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Subjects;
using Npgsql;

namespace Dtr.Harness.Faults;

/// <summary>One run: a cluster under traffic, a series of faults, and then the checker.</summary>
internal sealed class Round(int seed, int leastRecords, int faultCount, string[] kinds)
{
    private const int SecondsPerFault = 18;

    public async Task<bool> RunAsync()
    {
        using var scratch = new Scratch();
        using var network = await Network.CreateAsync(TestCluster.Size);
        await using var postgres = await PostgresServer.StartAsync(network.Hub);
        var database = await TestDatabase.CreateAsync(postgres.Url);
        (await Shell.DtrAsync("certs", scratch["certs"])).Succeeded();
        using var scim = await ScimServer.StartAsync();
        await using var proxy = await FaultyProxy.StartAsync(scim.Url, network.Hub);
        proxy.Handle = SometimesFail(new(seed));
        var config = scratch.Write(
            "dtr.conf",
            $$"""dtr.targets.directory { type = scim, url = "{{proxy.Url}}", allow-http = on, token-env = SCIM_TOKEN, recheck-after = 30s }"""
        );
        await using var cluster = new TestCluster(
            network,
            database.Url,
            scratch["certs"],
            ["--config", config],
            new Dictionary<string, string> { ["SCIM_TOKEN"] = ScimServer.Token }
        );
        await using var client = cluster.Connect();
        var traffic = new Traffic(seed, client);
        var faults = new Faults(cluster, network, postgres, database, traffic, new(seed));
        try
        {
            await cluster.HealAsync();
            var injecting = InjectAsync(faults, cluster);
            await traffic.RunAsync(Math.Max(50, leastRecords / (Math.Max(1, faultCount) * SecondsPerFault)), () =>
                injecting.IsFaulted || (injecting.IsCompleted && traffic.Acknowledged.Count >= leastRecords)
            );
            await injecting;

            var evidence = await GatherAsync(traffic, client, cluster, database, scim);
            var violations = Checker.Violations(evidence);
            Report(evidence, faults, violations);
            return violations.Count == 0;
        }
        finally
        {
            var logs = Path.Combine(Shell.Root, "artifacts", $"faults-{seed}.log");
            await File.WriteAllTextAsync(logs, cluster.Logs);
            Console.WriteLine($"The nodes' logs are in {logs}");
        }
    }

    // One request in a hundred is refused, and one is carried out but loses its reply.
    private static Func<Seen, Func<Task<Reply>>, Task<Reply>> SometimesFail(Random random) =>
        async (_, forward) =>
        {
            int chance;
            lock (random)
            {
                chance = random.Next(100);
            }

            return chance == 0 ? new(500)
                : await forward() is var reply && chance == 1 ? null
                : reply;
        };

    // Every kind comes once before any comes twice.
    private async Task InjectAsync(Faults faults, TestCluster cluster)
    {
        var (random, names, since) = (
            new Random(seed),
            kinds.Length > 0 ? kinds : [.. faults.All.Keys],
            Stopwatch.StartNew()
        );
        for (var count = 0; count < faultCount; count++)
        {
            if (count % names.Length == 0)
            {
                random.Shuffle(names);
            }

            await Task.Delay(random.Next(1000, 4000));
            var name = names[count % names.Length];
            var outcome = await faults.All[name]();
            await cluster.HealAsync();
            Console.WriteLine(
                $"{since.Elapsed.TotalSeconds, 5:0} s  {name, -16} {outcome}{string.Concat(cluster.OwnExits.Select(exit => $" [{exit}]"))}"
            );
            cluster.OwnExits.Clear();
        }
    }

    // Nothing here wakes a subject: the last timers must fire with no traffic.
    private static async Task<Evidence> GatherAsync(
        Traffic traffic,
        DtrClient client,
        TestCluster cluster,
        TestDatabase database,
        ScimServer scim
    )
    {
        var last = traffic.Acknowledged.Max(record => record.EffectiveAt);
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > last);
        await Wait.UntilAsync(
            async () =>
                DateTimeOffset.UtcNow > last + Checker.MostLateness || !await client.GetUpcomingAsync().AnyAsync(),
            seconds: 120
        );

        var journal = new List<StoredEntry>();
        await using var connection = await database.ConnectAsync();
        await using var query = new NpgsqlCommand(
            "SELECT message, created FROM dtr_journal ORDER BY persistence_id, sequence_number",
            connection
        );
        await using var rows = await query.ExecuteReaderAsync();
        while (await rows.ReadAsync())
        {
            journal.Add(
                new(
                    Protocol.Wire.Entry.Parser.ParseFrom((byte[])rows[0]).ToModel(),
                    Instants.FromTicks(rows.GetInt64(1))
                )
            );
        }

        var verify = await Shell.DtrAsync(["verify", .. cluster.ClientFlags]);
        var accounts = await AccountsAsync(client, database, scim, journal.Select(row => row.Entry.Subject).Distinct());
        return new(
            [.. traffic.Acknowledged],
            journal,
            await client.ExportAsync().ToListAsync(),
            await client.GetChangesAsync().ToListAsync(),
            accounts,
            verify.Exit,
            DateTimeOffset.UtcNow
        );
    }

    private static async Task<List<TargetAccount>> AccountsAsync(
        DtrClient client,
        TestDatabase database,
        ScimServer scim,
        IEnumerable<string> subjects
    )
    {
        await Wait.UntilAsync(
            async () =>
            {
                await Task.Delay(1000);
                return await client.GetTargetsAsync() is [{ Backlog: 0 }]
                    && (long)await database.ExecuteAsync("SELECT count(*) FROM dtr_outbox") == 0;
            },
            seconds: 900
        );

        var accounts = new List<TargetAccount>();
        foreach (var subject in subjects)
        {
            accounts.AddRange(
                (await scim.UsersAsync($"externalId eq \"{subject}\"")).Select(user => new TargetAccount(
                    subject,
                    (bool)user["active"],
                    (string)user["urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"]?["department"]
                ))
            );
        }

        return accounts;
    }

    private void Report(Evidence run, Faults faults, List<string> violations)
    {
        var lateness = run
            .Feed.Where(change => change.DueAt is not null)
            .Select(change => (change.RecordedAt - change.DueAt.Value).TotalSeconds)
            .Order()
            .ToList();
        Console.WriteLine(
            $"Seed {seed}: {run.Acknowledged.Count:N0} records, {run.Export.Count:N0} subjects, {run.Feed.Count:N0} changes, {run.Accounts.Count:N0} accounts, {faultCount} faults."
        );
        Console.WriteLine($"{lateness.Count:N0} timers fired; the latest was {lateness.LastOrDefault():0.0} s late.");
        if (faults.Failovers.Count > 0)
        {
            Console.WriteLine(
                $"Failover after kill -9: {faults.Failovers.Min().TotalSeconds:0.0} to {faults.Failovers.Max().TotalSeconds:0.0} s in {faults.Failovers.Count} kills."
            );
        }

        violations.Take(30).ToList().ForEach(Console.WriteLine);
        Console.WriteLine($"{violations.Count} violations.");
    }
}
