namespace Dtr.Tests.Accounts;

[Trait("Needs", "Processes")]
public class PostgresDeliveryTests : DeliveryTests
{
    protected override bool OnPostgres => true;
}
