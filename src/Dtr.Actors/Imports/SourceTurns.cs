using System.Collections.Concurrent;

namespace Dtr.Actors.Imports;

/// <summary>Lets one import of each source run at a time on this node.</summary>
internal sealed class SourceTurns
{
    private readonly ConcurrentDictionary<string, SemaphoreSlim> _turns = new();

    public async Task<T> TakeAsync<T>(string source, Func<Task<T>> work, CancellationToken cancellation)
    {
        var turn = _turns.GetOrAdd(source, _ => new SemaphoreSlim(1));
        await turn.WaitAsync(cancellation);
        try
        {
            return await work();
        }
        finally
        {
            turn.Release();
        }
    }
}
