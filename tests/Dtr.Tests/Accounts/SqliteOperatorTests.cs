namespace Dtr.Tests.Accounts;

public class SqliteOperatorTests : OperatorScenarios
{
    [Fact]
    public async Task A_scheduled_sync_disables_nobody_past_the_guard_and_says_who_is_still_enabled()
    {
        await BeginAsync();
        var people = await EmployAsync(12);
        await DeliverAsync([.. people.Select(Leaves)]);
        Array.ForEach(people, subject => Users.Edit(Users.IdOf(subject), "active", true));

        await StartAsync(Directory("sync-every = 1s"));

        await StatusAsync(target => target is { StillEnabled: 12, Comparison: not null });
        Assert.Equal(0, Users.Disabled);
    }
}
