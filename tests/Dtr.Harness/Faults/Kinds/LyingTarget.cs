using Dtr.Core.Accounts;

namespace Dtr.Harness.Faults.Kinds;

/// <summary>
/// For a while, the target says yes to each deactivation and ignores it. DTR must say that the leavers' accounts are
/// still enabled, and disable them once the target is honest again.
/// </summary>
internal sealed class LyingTarget : Fault
{
    private const int Leavers = 20;

    public override string Name => "lying-target";

    public override async Task<string> InjectAsync(Testbed testbed, Random random)
    {
        var number = testbed.TakeNumber();
        List<string> subjects = [.. Enumerable.Range(0, Leavers).Select(index => $"liedabout{number}.{index}")];
        await SendAsync(testbed, subjects, Operation.Hire);
        foreach (var subject in subjects)
        {
            await UntilStandingAsync(testbed, subject, AccountStanding.Enabled);
        }

        testbed.Target.IsLying = true;
        await SendAsync(testbed, subjects, Operation.Terminate);
        foreach (var subject in subjects)
        {
            var line = await UntilStandingAsync(testbed, subject, AccountStanding.NeedsPerson);
            Require(line.IsStillEnabled(), $"the account of {subject} is not said to be still enabled");
        }

        testbed.Target.IsLying = false;
        foreach (var subject in subjects)
        {
            await UntilStandingAsync(testbed, subject, AccountStanding.Disabled);
            var user = await testbed.Scim.UserAsync(subject);
            Require(!(bool)user["active"], $"the account of {subject} is said to be disabled, and is not");
        }

        return $"{Leavers} ignored deactivations were reported, and later carried out";
    }

    private static Task SendAsync(Testbed testbed, List<string> subjects, Operation operation) =>
        testbed.Traffic.SendAsync(
            subjects.ConvertAll(subject =>
                Traffic.Fact(subject, operation.ToString(), operation, DateTimeOffset.UtcNow)
            )
        );
}
