using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using Dtr.Cli.Operations;
using Dtr.Client.Remoting;
using Dtr.Harness.Processes;
using Dtr.Protocol.Remoting;
using Dtr.Protocol.Security;
using Dtr.Tests.Support;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Tests.Cluster;

public sealed class TlsTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch _scratch = new();
    private HostedNode _node;

    public async Task InitializeAsync()
    {
        var node = CertificateHolder.Node("node");
        var client = CertificateHolder.Client("client");
        new CertificateAuthority(_scratch["ours"]).Issue([node, client], days: 1);
        new CertificateAuthority(_scratch["theirs"]).Issue([client], days: 1);
        _node = await HostedNode.StartAsync(
            new() { DataFolder = _scratch["data"], CertificateFolder = _scratch["ours/node"] }
        );
    }

    public async Task DisposeAsync() => await _node.DisposeAsync();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task A_client_with_no_certificate_or_a_stranger_s_is_told_why_and_the_node_goes_on()
    {
        var none = await _node.DtrAsync("export");
        var stranger = await _node.DtrAsync("export", "--certs", _scratch["theirs/client"]);
        Assert.Equal((2, ""), (none.Exit, none.Out));
        Assert.Equal((2, ""), (stranger.Exit, stranger.Out));
        Assert.Contains("requires mutual TLS", none.Error);
        Assert.Contains("is not signed by the CA", stranger.Error);
        (await _node.DtrAsync("status", "--certs", _scratch["ours/client"])).Succeeded();
    }

    [Fact]
    public async Task The_node_itself_turns_away_a_stranger_who_trusts_it()
    {
        var ourAuthority = await File.ReadAllTextAsync(_scratch["ours/ca.pem"]);
        await File.AppendAllTextAsync(_scratch["theirs/client/ca.pem"], ourAuthority);
        Assert.Null((await PingAsync("theirs/client")).Pong);
        Assert.NotNull((await PingAsync("ours/client")).Pong);
    }

    [Fact]
    public async Task A_peer_that_dies_during_the_handshake_does_not_take_the_node_with_it()
    {
        using var dying = new TcpListener(IPAddress.Loopback, 0);
        dying.Start();
        using var events = Inbox.Create(_node.System);
        _node.System.EventStream.Subscribe<AssociationEvent>(events.Receiver);
        var peer = NodeAddress.Parse("", dying.LocalEndpoint.ToString());
        _node.System.ActorSelection(peer.HandlerSeenFrom(_node.System)).Tell(new Identify(0));
        using (var caller = await dying.AcceptTcpClientAsync())
        {
            var tlsRecordHeader = new byte[5];
            await caller.GetStream().ReadExactlyAsync(tlsRecordHeader);
        }

        await events.ReceiveAsync(TimeSpan.FromSeconds(30));
        Assert.NotNull((await PingAsync("ours/client")).Pong);
        Assert.Null(_node.Node.NotReady);
    }

    [Fact]
    public void A_client_s_certificate_does_not_make_a_node()
    {
        var refusal = Assert.Throws<DtrException>(() =>
            Certificates.Load(_scratch["ours/client"], Certificates.NodeUse)
        );
        Assert.Contains("not a node's", refusal.Message);
    }

    private async Task<Wire.Reply> PingAsync(string folder)
    {
        await using var endpoint = new RemotingEndpoint(Certificates.Load(_scratch[folder], Certificates.ClientUse));
        var ping = new Wire.Request { Ping = new() };
        return await endpoint.SendAsync(NodeAddress.Parse("", _node.Address), ping, TimeSpan.FromSeconds(30), default);
    }
}
