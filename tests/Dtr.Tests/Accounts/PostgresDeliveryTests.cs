using Dtr.Client.Accounts;

namespace Dtr.Tests.Accounts;

[Trait("Needs", "Processes")]
public class PostgresDeliveryTests : DeliveryTests
{
    protected override bool OnPostgres => true;

    [Fact]
    public async Task A_sync_whose_statement_always_times_out_fails_and_says_why()
    {
        await StartAsync(Directory());
        await DeliverAsync(Hire());
        var user = await Scim.UserAsync("E1");
        await Scim.SendAsync(HttpMethod.Delete, $"/{user["id"]}");
        await Node.ExecuteAsync(
            """
            CREATE FUNCTION time_out() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN RAISE 'too slow' USING ERRCODE = 'query_canceled'; END $$
            """
        );
        await Node.ExecuteAsync(
            "CREATE TRIGGER slow BEFORE INSERT ON dtr_outbox FOR EACH ROW EXECUTE FUNCTION time_out()"
        );

        var sync = await Node.Client.SyncAsync("directory", new());

        Assert.Contains("too slow", sync.Job.Failure);
    }
}
