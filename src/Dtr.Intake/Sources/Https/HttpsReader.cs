using System.Net;

namespace Dtr.Intake.Sources.Https;

/// <summary>A URL has no listing, so the file is downloaded to list it, and is kept until the look is over.</summary>
internal sealed class HttpsReader(HttpsOrigin origin, FetchLimits limits, TimeProvider clock) : IOriginReader
{
    private const int MostRedirects = 5;

    private readonly HttpClient _client = origin.CreateClient();
    private byte[]? _content;

    public async Task<List<ListedFile>> ListAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var lengthBefore = _content?.Length;
            using var response = await GetAsync(cancellation);
            _content = await ReadBodyAsync(response.Content, cancellation);

            // A report that is made on request has always just been written, so its length must decide.
            var now = clock.GetUtcNow();
            var written = response.Content.Headers.LastModified;
            var age = (response.Headers.Date ?? now) - written;
            var mayBeUnfinished = age?.Duration() < limits.Settle && _content.Length != lengthBefore;
            if (!mayBeUnfinished)
            {
                return [new ListedFile(origin.FileName, _content.Length, written ?? now) { IsKnownWhole = true }];
            }

            await Task.Delay(limits.Settle, clock, cancellation);
        }
    }

    public Task<byte[]?> ReadAsync(ListedFile file, CancellationToken cancellation) => Task.FromResult(_content);

    public void Dispose() => _client.Dispose();

    private static Uri RedirectOf(Uri from, HttpStatusCode status, Uri? location)
    {
        if ((int)status is not (301 or 302 or 303 or 307 or 308) || location is null)
        {
            var isRefusal = status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
            var advice = isRefusal ? "Check the token, or the user and the password." : "Check the server and the URL.";
            throw new DtrException($"The server {from.Authority} answered {(int)status}. {advice}");
        }

        var to = new Uri(from, location);
        var staysOnLoopback = from.Scheme == Uri.UriSchemeHttp && to.Scheme == Uri.UriSchemeHttp && to.IsLoopback;
        return to.Scheme == Uri.UriSchemeHttps || staysOnLoopback
            ? to
            : throw new DtrException("The server redirects to a URL that is not https, which DTR does not follow.");
    }

    private async Task<HttpResponseMessage> GetAsync(CancellationToken cancellation)
    {
        var url = origin.Url;
        for (var redirects = 0; redirects <= MostRedirects; redirects++)
        {
            var response = await SendAsync(url, cancellation);
            if (response.StatusCode == HttpStatusCode.OK)
            {
                return response;
            }

            using (response)
            {
                url = RedirectOf(url, response.StatusCode, response.Headers.Location);
            }
        }

        throw new DtrException($"The server redirects more than {MostRedirects} times. Check the URL.");
    }

    private async Task<HttpResponseMessage> SendAsync(Uri url, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Authorization = origin.CredentialsFor(url);
        try
        {
            return await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        }
        catch (HttpRequestException fault) when (fault.HttpRequestError == HttpRequestError.SecureConnectionError)
        {
            throw new DtrException(
                $"TLS with {url.Authority} failed: {fault.GetBaseException().Message.TrimEnd('.')}. "
                    + "If its certificate is from an authority of your own, name that in ca-file.",
                fault
            );
        }
    }

    private async Task<byte[]> ReadBodyAsync(HttpContent body, CancellationToken cancellation)
    {
        try
        {
            await body.LoadIntoBufferAsync(limits.MostBytes, cancellation);
            return await body.ReadAsByteArrayAsync(cancellation);
        }
        catch (HttpRequestException fault) when (fault.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            throw new DtrException($"The file {limits.TooLarge}", fault);
        }
        catch (HttpRequestException fault)
        {
            throw new DtrException("The answer was cut off before the file's end, so none of it was imported.", fault);
        }
    }
}
