using Dtr.Actors;
using Dtr.Client.Accounts;
using Dtr.Core.Accounts;
using Dtr.Core.Formats;
using Dtr.Harness.Peers;
using Dtr.Harness.Processes;
using Dtr.Tests.Support;

namespace Dtr.Tests.Accounts;

/// <summary>A node that delivers to a SCIM target named "directory".</summary>
public abstract class DeliveringNodeTest : IAsyncLifetime
{
    private TestDatabase _database;

    protected Scratch Scratch { get; } = new();

    private protected HostedNode Node { get; private set; }

    private protected ShiftedClock Clock { get; } = new();

    protected virtual bool OnPostgres => false;

    protected virtual int PatienceSeconds => 60;

    protected abstract string TargetUrl { get; }

    public virtual async Task InitializeAsync()
    {
        _database = OnPostgres ? await PostgresServer.NewDatabaseAsync() : null;
        Scratch.Write("token", ScimServer.Token);
    }

    public virtual async Task DisposeAsync()
    {
        await StopNodeAsync();
        if (_database is not null)
        {
            await _database.DisposeAsync();
        }

        Scratch.Dispose();
    }

    protected static FactRecord[] Hires(int count, string prefix = "E") =>
        [.. Enumerable.Range(0, count).Select(number => Hire($"{prefix}{number}"))];

    /// <summary>The settings of the target, with any further ones.</summary>
    protected string Directory(string settings = "") =>
        $$"""
            dtr.targets.directory { type = scim, url = "{{TargetUrl}}", token-file = "{{Scratch["token"]}}"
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
                Clock = Clock,
            }
        );
    }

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
            await Wait.UntilAsync(
                async () =>
                {
                    var targets = await Node.Node.Features.Targets.ListAsync(default);
                    status = targets.First(target => name is null || target.Name == name);
                    return awaited(status);
                },
                PatienceSeconds
            );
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

    private static string OutcomesOf(DeliveredChange change) =>
        string.Join('+', change.Deliveries.Select(delivery => delivery.Outcome.Word()));

    protected async Task StopNodeAsync()
    {
        if (Node is not null)
        {
            await Node.DisposeAsync();
            Node = null;
        }
    }
}
