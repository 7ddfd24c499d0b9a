using Dtr.Core.Accounts;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// Leavers' user names have passed to others. Staff whose accounts DTR has not linked yet are never disabled for a
/// leaver who had their name, and a newcomer is not given a leaver's account.
/// </summary>
internal sealed class ReusedNames : Fault
{
    private const int Staff = 30;

    public override string Name => "reused-names";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var number = testbed.TakeNumber();
        await RequireStaffKeepAccountsAsync(testbed, number, random);
        await RequireNewcomerGetsOwnAccountAsync(testbed, number);
        return $"{Staff} staff kept their accounts, and a newcomer did not get a leaver's";
    }

    private static async Task RequireStaffKeepAccountsAsync(Testbed testbed, int number, Random random)
    {
        var accounts = new Dictionary<string, string>();
        var hires = new List<FactRecord>();
        var leavers = new List<FactRecord>();
        for (var index = 0; index < Staff; index++)
        {
            var name = $"name{number}.{index}";
            var worker = $"worker{number}.{index}";
            var leaver = $"leaver{number}.{index}";
            accounts[worker] = await testbed.Scim.AddAsync($"\"userName\":\"{name}\",\"active\":true");
            hires.Add(Named(worker, Operation.Hire, name, daysAgo: 10));
            leavers.Add(Named(leaver, Operation.Hire, name, daysAgo: 900));
            leavers.Add(Named(leaver, Operation.Terminate, name, daysAgo: 400));
        }

        // The target hears of both at once, and delivers the leavers first.
        await using (await HeldLock.OnProjectionAsync(testbed.Database))
        {
            await testbed.Traffic.SendAsync([.. hires.Concat(leavers).OrderBy(_ => random.Next())]);
        }

        foreach (var (worker, account) in accounts)
        {
            var line = await UntilStandingAsync(testbed, worker, AccountStanding.Enabled);
            Require(line.Account == account, $"{worker} did not keep their account");
            Require(!testbed.Target.WasToldToDisable(account), $"the account of {worker} was disabled for a leaver");
        }
    }

    private static async Task RequireNewcomerGetsOwnAccountAsync(Testbed testbed, int number)
    {
        var name = $"reused{number}";
        var leaver = $"predecessor{number}";
        var newcomer = $"newcomer{number}";
        await testbed.Traffic.SendAsync([Named(leaver, Operation.Hire, name, daysAgo: 900)]);
        var leavers = await UntilStandingAsync(testbed, leaver, AccountStanding.Enabled);
        await testbed.Traffic.SendAsync([Named(leaver, Operation.Terminate, name, daysAgo: 400)]);
        await UntilStandingAsync(testbed, leaver, AccountStanding.Disabled);

        await testbed.Traffic.SendAsync([Named(newcomer, Operation.Hire, name, daysAgo: 2)]);
        await UntilStandingAsync(testbed, newcomer, AccountStanding.NeedsPerson);

        await testbed.Traffic.SendAsync([Named(newcomer, Operation.Update, $"{name}.2", daysAgo: 1)]);
        var newcomers = await UntilStandingAsync(testbed, newcomer, AccountStanding.Enabled);
        Require(newcomers.Account != leavers.Account, "a newcomer was given a leaver's account");
    }

    private static FactRecord Named(string subject, Operation operation, string userName, int daysAgo) =>
        Traffic.Fact(subject, operation.ToString(), operation, DateTimeOffset.UtcNow.AddDays(-daysAgo)) with
        {
            Attributes = AttributeSet.Of(("userName", userName)),
        };
}
