using Dtr.Harness.Peers;

namespace Dtr.Tests.Accounts;

/// <summary>The target is a real SCIM server behind a faulty proxy.</summary>
public abstract class TargetTest : DeliveringNodeTest
{
    protected const string Enterprise = DialectUsers.Enterprise;

    protected ScimServer Scim { get; private set; }

    protected FaultyProxy Proxy { get; private set; }

    protected virtual string Peer => ScimServer.Scimmy;

    protected override string TargetUrl => Proxy.Url;

    protected IEnumerable<Seen> Writes => Proxy.Requests.Where(request => request.Method != "GET");

    public override async Task InitializeAsync()
    {
        Scim = await ScimServer.StartAsync(Peer);
        Proxy = await FaultyProxy.StartAsync(Scim.Url);
        await base.InitializeAsync();
    }

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        await Proxy.DisposeAsync();
        Scim.Dispose();
    }

    protected void AnswerFirstRequestWith(Reply reply) =>
        Proxy.Handle = (_, forward) => Proxy.Requests.Count == 1 ? Task.FromResult(reply) : forward();

    /// <summary>Null if the subject has no account.</summary>
    protected async Task<bool?> IsActiveAsync(string subject)
    {
        var user = await Scim.UserAsync(subject);
        return (bool?)user?["active"];
    }
}
