using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Dtr.Harness.Peers;

namespace Dtr.Harness.Faults;

/// <summary>
/// How the target behaves throughout a round. One request in a hundred is refused, and one is carried out but loses
/// its reply.
/// </summary>
internal sealed class UnreliableTarget(int seed)
{
    private const int Refused = 0;
    private const int ReplyLost = 1;

    private readonly Random _random = new(seed);
    private readonly ConcurrentDictionary<string, bool> _toldToDisable = new();

    /// <summary>While it is, a deactivation is accepted and not carried out.</summary>
    public bool IsLying { get; set; }

    public bool WasToldToDisable(string account) => _toldToDisable.ContainsKey(account);

    public async Task<Reply> HandleAsync(Seen request, Func<Task<Reply>> forward)
    {
        if (IsDeactivation(request))
        {
            _toldToDisable[request.Path.Split('/')[^1]] = true;
            if (IsLying)
            {
                return new Reply(204);
            }
        }

        var draw = Draw();
        if (draw == Refused)
        {
            return new Reply(500);
        }

        var reply = await forward();
        return draw == ReplyLost ? null : reply;
    }

    private static bool IsDeactivation(Seen request)
    {
        if (request.Method != "PATCH")
        {
            return false;
        }

        var operations = JsonNode.Parse(request.Body)["Operations"].AsArray();
        return operations.Any(operation => (string)operation["path"] == "active" && !(bool)operation["value"]);
    }

    private int Draw()
    {
        lock (_random)
        {
            return _random.Next(100);
        }
    }
}
