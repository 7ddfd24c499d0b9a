using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Dtr.Client;
using Dtr.Harness.Processes;
using Dtr.Protocol.Accounts;
using Dtr.Protocol.Imports;
using Dtr.Protocol.Operations;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Subjects;
using Dtr.Tests.Support;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Cluster;

public sealed class RemotingTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch _scratch = new();
    private HostedNode _node;

    public async Task InitializeAsync()
    {
        var config = _scratch.Write("dtr.conf", "dtr.max-subjects-in-flight = 1");
        _node = await HostedNode.StartAsync(new() { DataFolder = _scratch["data"], ConfigFile = config });
    }

    public async Task DisposeAsync() => await _node.DisposeAsync();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_node_validates_what_a_client_did_not()
    {
        Wire.Record[] bad =
        [
            Hire("a\0b").ToWire(),
            (Hire() with { Operation = (Operation)99 }).ToWire(),
            (Hire() with { FactId = "dtr:release" }).ToWire(),
            (Hire() with { Engagement = "dtr:operator" }).ToWire(),
            (Hire() with { ModifiedAt = DateTimeOffset.UtcNow.AddHours(25) }).ToWire(),
            new(Hire().ToWire()) { EffectiveAt = long.MaxValue },
            new(Hire().ToWire()) { Attributes = { new Wire.Attribute { Name = "department" } } },
        ];
        var request = new Wire.Request
        {
            Submit = new() { By = "raw", Records = { bad, Hire().ToWire() } },
        };
        var reply = await _node.Client.AskAsync(request, default);
        Assert.Equal(
            ["subject", "operation", "factId", "engagement", "modifiedAt", "effectiveAt", "attributes", ""],
            reply.Receipt.Results.Select(result => result.Field)
        );
        Assert.Single(await _node.Client.GetHistoryAsync("E1"));
        await Assert.ThrowsAsync<DtrException>(async () => await _node.Client.AskAsync(new(), default));
    }

    [Fact]
    public void No_fallback_serializer_is_reachable_in_either_direction()
    {
        var serialization = _node.System.Serialization;
        Assert.ThrowsAny<SerializationException>(() => serialization.Serialize(new Uri("http://localhost")));
        Assert.ThrowsAny<SerializationException>(() => serialization.Serialize(new Wire.Record()));

        int[] fallbackSerializerIds = [1, 2, 3];
        foreach (var id in fallbackSerializerIds)
        {
            var refusal = Assert.ThrowsAny<SerializationException>(() =>
                serialization.Deserialize("{}"u8.ToArray(), id, "System.Object")
            );
            Assert.Contains("refused", refusal.Message);
        }
    }

    [Fact]
    public async Task A_peer_s_JSON_is_dropped_unread_and_its_next_message_is_answered()
    {
        var stock = ConfigurationFactory.ParseString(
            """
            akka {
              loglevel = OFF
              stdout-loglevel = OFF
              actor.provider = remote
              remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0 }
            }
            """
        );
        using var peer = ActorSystem.Create("peer", stock);
        var ingress = peer.ActorSelection(NodeAddress.Parse("", _node.Address).HandlerSeenFrom(peer));
        ingress.Tell(new Canary());
        Assert.NotNull((await ingress.Ask<ActorIdentity>(new Identify(1), TimeSpan.FromSeconds(30))).Subject);
        Assert.Equal(1, Canary.Made);
    }

    [Fact]
    public async Task An_overloaded_node_slows_producers_and_loses_nothing()
    {
        var receipts = await Task.WhenAll(Enumerable.Range(0, 40).Select(i => _node.SendAsync(Hire($"P{i}"))));
        Assert.All(receipts, receipt => Assert.Equal(1, receipt.Applied));
        Assert.Equal(40, await _node.Client.ExportAsync().CountAsync());
    }

    [Fact]
    public async Task The_client_passes_over_a_dead_contact_and_takes_localhost()
    {
        var dead = $"127.0.0.1:{FreePort.Next()}";
        var byName = _node.Address.Replace("127.0.0.1", "localhost");
        await using var client = new DtrClient(new DtrClientOptions { Nodes = [dead, byName] });
        Assert.Equal(1, (await client.SubmitAsync([Hire()])).Applied);
    }

    [Fact]
    public async Task With_no_node_a_call_can_be_cancelled_or_says_why_it_gave_up()
    {
        var options = new DtrClientOptions { Nodes = [$"127.0.0.1:{FreePort.Next()}"] };
        await using var patient = new DtrClient(options);
        using var cancellation = new CancellationTokenSource(100);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            patient.SubmitAsync([Hire()], cancellation.Token)
        );
        await using var hasty = new DtrClient(options with { Timeout = TimeSpan.FromMilliseconds(100) });
        var refusal = await Assert.ThrowsAsync<NodeUnavailableException>(() => hasty.SubmitAsync([Hire()]));
        Assert.Contains("nothing is listening", refusal.Message);
    }

    /// <summary>Counts its instances. A node that deserialized one would make a second.</summary>
    public sealed class Canary
    {
        public Canary() => Made++;

        internal static int Made { get; private set; }
    }
}
