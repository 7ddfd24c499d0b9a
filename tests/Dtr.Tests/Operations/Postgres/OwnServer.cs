using Dtr.Harness.Processes;

namespace Dtr.Tests.Operations.Postgres;

/// <summary>A server for the tests of one class, which may change its roles and settings and read its log.</summary>
public sealed class OwnServer : IAsyncLifetime
{
    public PostgresServer Server { get; private set; }

    public async Task InitializeAsync() => Server = await PostgresServer.StartAsync();

    public async Task DisposeAsync() => await Server.DisposeAsync();

    /// <summary>It goes with the server, so it need not be disposed of.</summary>
    public Task<TestDatabase> NewDatabaseAsync() => TestDatabase.CreateAsync(Server.Url);
}
