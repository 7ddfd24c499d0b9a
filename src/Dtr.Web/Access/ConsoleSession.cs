using System.Globalization;

namespace Dtr.Web.Access;

/// <summary>
/// Keeps a browser signed in. The cookie is its expiry, signed with the token, so it holds on every node with no shared
/// state, does not reveal the token, and ends when the token is changed.
/// </summary>
internal static class ConsoleSession
{
    public const string CookieName = "dtr-session";

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    public static void Begin(HttpContext context, Token token)
    {
        var expiry = (DateTimeOffset.UtcNow + Lifetime).ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var signature = Signatures.Sign(token.ReadDigests()[0], expiry);
        Cookies.Set(context, CookieName, $"{expiry}.{signature}");
    }

    public static void End(HttpContext context) => Cookies.Delete(context, CookieName);

    /// <summary>The token that the browser signed in with, if its session is still good.</summary>
    public static Token? TokenOf(HttpRequest request, HttpSettings settings)
    {
        if (request.Cookies[CookieName]?.Split('.') is not [var expiry, var signature] || !IsInFuture(expiry))
        {
            return null;
        }

        return settings.Tokens.FirstOrDefault(token => HasSigned(token, expiry, signature));
    }

    private static bool IsInFuture(string unixSeconds) =>
        long.TryParse(unixSeconds, CultureInfo.InvariantCulture, out var seconds)
        && seconds > DateTimeOffset.UtcNow.ToUnixTimeSeconds();

    private static bool HasSigned(Token token, string text, string signature) =>
        token.ReadDigests().Any(key => Signatures.AreEqual(Signatures.Sign(key, text), signature));
}
