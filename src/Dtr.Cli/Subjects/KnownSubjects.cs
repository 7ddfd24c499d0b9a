using Dtr.Client;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Subjects;

internal static class KnownSubjects
{
    /// <summary>The node's own refusal would arrive as a plain error, which has another exit code.</summary>
    public static async Task RequireSubjectAsync(this DtrClient client, string subject)
    {
        if (await client.GetStateAsync(subject) is null)
        {
            throw new NoSuchSubjectException(subject);
        }
    }
}
