using Dtr.Web.Requests;

namespace Dtr.Web.Api.Subjects;

/// <summary>
/// Bodies are held whole, so that each subject's records are judged together, and no part of an export is taken for
/// all of it. This bounds the memory that all of a node's take.
/// </summary>
internal sealed class BodyBudget
{
    public const int MostBodyBytes = 32 * 1024 * 1024;

    private const int MostBytesInFlight = 2 * MostBodyBytes;
    private const int ChunkBytes = 16 * 1024;

    private long _bytesInFlight;

    /// <summary>
    /// Copies the request's body. Whether or not that succeeds, call <see cref="Release"/> afterwards.
    /// </summary>
    public async Task ReceiveAsync(HttpRequest request, MemoryStream body, CancellationToken aborted)
    {
        var chunk = new byte[ChunkBytes];
        while (true)
        {
            var count = await request.Body.ReadAsync(chunk, aborted);
            if (count == 0)
            {
                body.Position = 0;
                return;
            }

            body.Write(chunk, 0, count);
            var inFlight = Interlocked.Add(ref _bytesInFlight, count);
            if (inFlight > MostBytesInFlight)
            {
                throw new HttpRefusal(
                    StatusCodes.Status429TooManyRequests,
                    "The node has as many records in flight as it allows. Sending this again is safe."
                );
            }
        }
    }

    public void Release(MemoryStream body) => Interlocked.Add(ref _bytesInFlight, -body.Length);
}
