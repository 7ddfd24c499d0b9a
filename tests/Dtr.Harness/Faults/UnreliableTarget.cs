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

    public async Task<Reply> HandleAsync(Seen request, Func<Task<Reply>> forward)
    {
        var draw = Draw();
        if (draw == Refused)
        {
            return new Reply(500);
        }

        var reply = await forward();
        return draw == ReplyLost ? null : reply;
    }

    private int Draw()
    {
        lock (_random)
        {
            return _random.Next(100);
        }
    }
}
