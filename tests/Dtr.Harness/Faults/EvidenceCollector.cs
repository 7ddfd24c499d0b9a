using Dtr.Client.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Checking;
using Dtr.Harness.Processes;
using Dtr.Protocol.Subjects;
using Npgsql;

namespace Dtr.Harness.Faults;

/// <summary>
/// Lets the cluster settle after the last fault, and reads what the checker judges.
/// Nothing here wakes a subject: the last timers must fire with no traffic.
/// </summary>
internal sealed class EvidenceCollector(Testbed testbed)
{
    private const string EnterpriseSchema = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

    public async Task<Evidence> CollectAsync()
    {
        await WaitForLastTimersAsync();
        var journal = await ReadJournalAsync();
        var verify = await Shell.DtrAsync(["verify", .. testbed.Cluster.ClientFlags]);

        await Wait.UntilAsync(IsAllDeliveredAsync, seconds: 900);
        var accounts = await ReadAccountsAsync(journal.Select(row => row.Entry.Subject).Distinct());

        return new Evidence(
            Acknowledged: [.. testbed.Traffic.Acknowledged],
            FirstSentAt: testbed.Traffic.FirstSentAt,
            CutRows: testbed.CutRows,
            Health: testbed.Health.Since(DateTimeOffset.MinValue),
            Journal: journal,
            Export: await testbed.Client.ExportAsync().ToListAsync(),
            Feed: await testbed.Client.GetChangesAsync().ToListAsync(),
            Accounts: accounts,
            VerifyExit: verify.Exit,
            Now: DateTimeOffset.UtcNow
        );
    }

    private async Task WaitForLastTimersAsync()
    {
        var lastDue = testbed.Traffic.Acknowledged.Max(record => record.EffectiveAt);
        await Wait.UntilAsync(() => DateTimeOffset.UtcNow > lastDue);

        // A timer that is still waiting by then is for the checker to report.
        var deadline = lastDue + Checker.MostLateness;
        await Wait.UntilAsync(
            async () => DateTimeOffset.UtcNow > deadline || !await testbed.Client.GetUpcomingAsync().AnyAsync(),
            seconds: 120
        );
    }

    private async Task<List<StoredEntry>> ReadJournalAsync()
    {
        const string Sql = "SELECT message, created FROM dtr_journal ORDER BY persistence_id, sequence_number";
        await using var connection = await testbed.Database.ConnectAsync();
        await using var query = new NpgsqlCommand(Sql, connection);
        await using var rows = await query.ExecuteReaderAsync();

        var journal = new List<StoredEntry>();
        while (await rows.ReadAsync())
        {
            var entry = Protocol.Wire.Entry.Parser.ParseFrom((byte[])rows[0]).ToModel();
            var writtenAt = Instants.FromTicks(rows.GetInt64(1));
            journal.Add(new StoredEntry(entry, writtenAt));
        }

        return journal;
    }

    private async Task<bool> IsAllDeliveredAsync()
    {
        await Task.Delay(TimeSpan.FromSeconds(1));
        if (await testbed.Client.GetTargetsAsync() is not [{ Backlog: 0 }])
        {
            return false;
        }

        var waiting = (long)await testbed.Database.ExecuteAsync("SELECT count(*) FROM dtr_outbox");
        return waiting == 0;
    }

    private async Task<List<TargetAccount>> ReadAccountsAsync(IEnumerable<string> subjects)
    {
        var accounts = new List<TargetAccount>();
        foreach (var subject in subjects)
        {
            foreach (var user in await testbed.Scim.UsersAsync($"externalId eq \"{subject}\""))
            {
                var department = (string)user[EnterpriseSchema]?["department"];
                accounts.Add(new TargetAccount(subject, (bool)user["active"], department));
            }
        }

        return accounts;
    }
}
