using System.Security.Cryptography;
using System.Text;
using Dtr.Core.Accounts;
using Dtr.Harness.Processes;
using Dtr.Tests.Accounts;

namespace Dtr.Tests.Release;

/// <summary>The links that format 1 stored, under today's rules.</summary>
public class GoldenLinkTests : ScenarioTest
{
    [Fact]
    public async Task Links_of_format_1_get_standings_and_an_account_that_someone_disabled_stays_so()
    {
        System.IO.Directory.CreateDirectory(Scratch["data"]);
        File.Copy($"{Shell.Root}/tests/golden/1/dtr.db", Scratch["data/dtr.db"]);
        await BeginWithoutTargetAsync();
        var links = await AddLinkedAccountsAsync();
        Users.Edit(links["000123"], "active", false);
        await PointTargetAtServerAsync();

        await StartAsync(Directory("catch-up = off"));

        await NeedsPersonAsync("000123");
        Assert.False(Users.IsEnabled(links["000123"]));
        Assert.Equal(links["held"], (await LineAsync("held", AccountStanding.Disabled)).Account);
        var lines = await LinesAsync(new AccountsQuery());
        var linked = lines.Where(line => links.ContainsKey(line.Subject));
        Assert.All(linked, line => Assert.NotNull(line.LastSeen));
    }

    /// <summary>Returns the accounts' ids, by subject.</summary>
    private async Task<Dictionary<string, string>> AddLinkedAccountsAsync()
    {
        const string sql = "SELECT subject, account FROM dtr_accounts";
        var links = await Node.Node.Database.ReadAsync(
            session => session.QueryAsync(sql, row => KeyValuePair.Create(row.GetString(0), row.GetString(1))),
            default
        );
        foreach (var (subject, account) in links)
        {
            Users.Add($"user-{subject}", fields: $"\"id\":\"{account}\"");
        }

        return links.ToDictionary();
    }

    // A target whose url has changed would lose its links.
    private Task<int> PointTargetAtServerAsync()
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"Scim {Server.Url}"));
        var fingerprint = Convert.ToHexStringLower(hash);
        return Node.ExecuteAsync($"UPDATE dtr_targets SET fingerprint = '{fingerprint}' WHERE name = 'directory'");
    }
}
