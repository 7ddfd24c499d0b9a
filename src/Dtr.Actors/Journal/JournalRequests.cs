using Akka.Actor;
using Akka.Persistence;

namespace Dtr.Actors.Journal;

internal static class JournalRequests
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);

    /// <summary>Asks a journal actor how many rows a subject has now. Null if it cannot say.</summary>
    public static async Task<long?> ReadHighestSequenceNrAsync(this IActorRef journal, string persistenceId)
    {
        try
        {
            // A replay that starts after the end brings only the highest number.
            var answer = await journal
                .Ask<object>(
                    replyTo => new ReplayMessages(long.MaxValue, long.MaxValue, max: 0, persistenceId, replyTo),
                    LongestWait,
                    CancellationToken.None
                )
                .ConfigureAwait(false);
            return (answer as RecoverySuccess)?.HighestSequenceNr;
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
