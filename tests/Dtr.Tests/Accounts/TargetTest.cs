using Dtr.Actors;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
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
        await StopNodeAsync();
        if (_database is not null)
        {
            await _database.DisposeAsync();
        }

        await Proxy.DisposeAsync();
        Scim.Dispose();
        Scratch.Dispose();
    }

    protected static FactRecord[] Hires(int count, string prefix = "E") =>
        [.. Enumerable.Range(0, count).Select(number => Hire($"{prefix}{number}"))];

    /// <summary>The settings of the target, with any further ones.</summary>
    protected string Directory(string settings = "") =>
        $$"""
            dtr.targets.directory { type = scim, url = "{{Proxy.Url}}", token-file = "{{Scratch["token"]}}"
              {{settings}}
            }
            """;

    /// <summary>Starts the node, or starts it again with other settings.</summary>
    protected async Task StartAsync(string config)
    {
        await StopNodeAsync();
        Node = await HostedNode.StartAsync(
            new DtrNodeOptions
            {
                DataFolder = OnPostgres ? null : Scratch["data"],
                Database = _database?.Url,
                ConfigFile = Scratch.Write("dtr.conf", config),
            }
        );
    }

    protected void AnswerFirstRequestWith(Reply reply) =>
        Proxy.Handle = (_, forward) => Proxy.Requests.Count == 1 ? Task.FromResult(reply) : forward();

    /// <summary>Sends the records, and waits until the target has everything.</summary>
    protected async Task DeliverAsync(params FactRecord[] records)
    {
        await Node.SendAsync(records);
        await StatusAsync(target => target is { Backlog: 0, CatchUp: null });
    }

    /// <summary>Waits until the named target, or else the first, is as awaited.</summary>
    private protected async Task<TargetStatus> StatusAsync(Func<TargetStatus, bool> awaited, string name = null)
    {
        TargetStatus status = null;
        try
        {
            await Wait.UntilAsync(async () =>
            {
                var targets = await Node.Client.GetTargetsAsync();
                status = targets.First(target => name is null || target.Name == name);
                return awaited(status);
            });
            return status;
        }
        catch (Exception fault)
        {
            throw new TimeoutException($"The target stayed at {ContractJson.Of(status)}", fault);
        }
    }

    /// <summary>A word for each change. Where a change has several outcomes, + joins them.</summary>
    protected async Task<string> OutcomesAsync(string subject)
    {
        var changes = await Node.Client.GetDeliveriesAsync(subject);
        return string.Join(' ', changes.Select(OutcomesOf));
    }

    /// <summary>Null if the subject has no account.</summary>
    protected async Task<bool?> IsActiveAsync(string subject)
    {
        var user = await Scim.UserAsync(subject);
        return (bool?)user?["active"];
    }

    private static string OutcomesOf(DeliveredChange change) =>
        string.Join('+', change.Deliveries.Select(delivery => delivery.Outcome.Word()));

    private async Task StopNodeAsync()
    {
        if (Node is not null)
        {
            await Node.DisposeAsync();
        }
    }
}
