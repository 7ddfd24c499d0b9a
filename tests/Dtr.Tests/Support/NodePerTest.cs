using Dtr.Harness.Processes;

namespace Dtr.Tests.Support;

/// <summary>Gives each test a scratch folder, and a fresh node whose data is in that folder's "data".</summary>
public abstract class NodePerTest : IAsyncLifetime, IDisposable
{
    private protected readonly Scratch _scratch = new();
    private protected HostedNode _node;

    public async Task InitializeAsync()
    {
        _node = await HostedNode.StartAsync(new() { DataFolder = _scratch["data"] });
    }

    public async Task DisposeAsync() => await _node.DisposeAsync();

    // xUnit calls this after DisposeAsync, so the node has let go of its files.
    public void Dispose()
    {
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }
}
