using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Storage.Databases;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>A node with one target, "directory": SCIMMY behind a faulty proxy.</summary>
public abstract class TargetTest : IAsyncLifetime
{
    protected const string Enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

    private TestDatabase _database;

    protected Scratch Scratch { get; } = new();

    protected ScimServer Scim { get; private set; }

    protected FaultyProxy Proxy { get; private set; }

    private protected HostedNode Node { get; private set; }

    protected virtual bool OnPostgres => false;

    protected IEnumerable<Seen> Writes => Proxy.Requests.Where(request => request.Method != "GET");

    public async Task InitializeAsync()
    {
        Scim = await ScimServer.StartAsync();
        Proxy = await FaultyProxy.StartAsync(Scim.Url);
        _database = OnPostgres ? await PostgresServer.NewDatabaseAsync() : null;
        Scratch.Write("token", ScimServer.Token);
    }

    public async Task DisposeAsync()
    {
        await (Node?.DisposeAsync() ?? default);
        await (_database?.DisposeAsync() ?? default);
        await Proxy.DisposeAsync();
        Scim.Dispose();
        Scratch.Dispose();
    }

    protected string Directory(string settings = "") =>
        $$"""
            dtr.targets.directory { type = scim, url = "{{Proxy.Url}}", token-file = "{{Scratch["token"]}}"
              {{settings}}
            }
            """;

    /// <summary>Starts the node, or starts it again with other settings.</summary>
    protected async Task StartAsync(string config)
    {
        await (Node?.DisposeAsync() ?? default);
        Node = await HostedNode.StartAsync(
            new()
            {
                DataFolder = OnPostgres ? null : Scratch["data"],
                Database = _database?.Url,
                ConfigFile = Scratch.Write("dtr.conf", config),
            }
        );
    }

    protected async Task DeliverAsync(params FactRecord[] records)
    {
        await Node.SendAsync(records);
        await StatusAsync(target => target is { Backlog: 0, CatchUp: null });
    }

    private protected async Task<TargetStatus> StatusAsync(Func<TargetStatus, bool> awaited, string name = null)
    {
        TargetStatus status = null;
        var waiting = Wait.UntilAsync(async () =>
            awaited(status = (await Node.Client.GetTargetsAsync()).First(target => name is null || target.Name == name))
        );
        return await Record.ExceptionAsync(() => waiting) is { } fault
            ? throw new TimeoutException($"The target stayed at {ContractJson.Of(status)}", fault)
            : status;
    }

    protected async Task<string> OutcomesAsync(string subject) =>
        string.Join(
            ' ',
            (await Node.Client.GetDeliveriesAsync(subject)).Select(change =>
                string.Join('+', change.Deliveries.Select(delivery => delivery.Outcome.Word()))
            )
        );

    protected async Task<bool?> IsActiveAsync(string subject) => (bool?)(await Scim.UserAsync(subject))?["active"];
}
