using System.Runtime.CompilerServices;
using Dtr.Protocol.Subjects;
using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Imports;

internal static class ImportRequests
{
    /// <summary>Every subject, with the winner of each of its facts. The node reads a page while the caller works on the one before.</summary>
    public static async IAsyncEnumerable<(string Subject, FactRecord[] Winners)> GetFactsAsync(
        this DtrClient client,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        for (var next = Ask(""); next is not null; )
        {
            var page = (await next.ConfigureAwait(false)).Facts;
            next = page.More ? Ask(page.Subjects[^1].Subject) : null;
            foreach (var facts in page.Subjects)
            {
                yield return (facts.Subject, [.. facts.Winners.Select(winner => winner.ToModel(facts.Subject))]);
            }
        }

        Task<Wire.Reply> Ask(string after) =>
            client.Sender.AskAsync(new() { Facts = new() { After = after } }, cancellation);
    }

    public static async Task<(Wire.Source? Last, MassChangeGuard Guard)> GetSourceAsync(
        this DtrClient client,
        string name
    )
    {
        var reply = (
            await client
                .Sender.AskAsync(new() { Source = new() { Name = name } }, CancellationToken.None)
                .ConfigureAwait(false)
        ).Source;
        return (reply.Source, new(reply.GuardPercent, reply.GuardPeople));
    }

    /// <summary>False if another import has taken the source since <paramref name="expectedRun"/>.</summary>
    public static async Task<bool> TryUpdateSourceAsync(this DtrClient client, Wire.Source source, long expectedRun)
    {
        var request = new Wire.SourceRequest
        {
            Name = source.Name,
            Update = source,
            ExpectedRun = expectedRun,
        };
        return (await client.Sender.AskAsync(new() { Source = request }, CancellationToken.None).ConfigureAwait(false))
                .Source
                .Source
                .Run == source.Run;
    }
}
