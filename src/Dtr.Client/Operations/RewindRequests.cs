using Wire = Dtr.Protocol.Wire;

namespace Dtr.Client.Operations;

internal static class RewindRequests
{
    /// <summary>Returns the subjects whose horizon lay in the future.</summary>
    public static async Task<List<string>> RewindAsync(
        this DtrClient client,
        bool dryRun,
        CancellationToken cancellation
    )
    {
        var subjects = new List<string>();
        while (true)
        {
            var request = new Wire.RewindRequest
            {
                After = subjects.LastOrDefault(""),
                By = client.Name,
                DryRun = dryRun,
            };
            var page = (
                await client.Sender.AskAsync(new() { Rewind = request }, cancellation).ConfigureAwait(false)
            ).Rewind;
            if (page.Subjects.Count == 0)
            {
                return subjects;
            }

            subjects.AddRange(page.Subjects);
        }
    }
}
