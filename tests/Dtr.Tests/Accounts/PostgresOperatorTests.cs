namespace Dtr.Tests.Accounts;

[Trait("Needs", "Processes")]
public class PostgresOperatorTests : OperatorScenarios
{
    protected override bool OnPostgres => true;
}
