using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Dtr.Core.Records;
using Dtr.Web.Requests;

namespace Dtr.Web.Access;

/// <summary>
/// The console's cookies. A session is its expiry, signed with the token, so it holds on every node with no shared state,
/// does not reveal the token, and ends when the token is changed.
/// </summary>
internal static class SignIn
{
    public const string ProofField = "proof";

    private const string SessionCookie = "dtr-session";
    private const string FormCookie = "dtr-form";

    private static readonly TimeSpan Length = TimeSpan.FromHours(12);

    public static void Begin(HttpContext context, Token token)
    {
        var expiry = (DateTimeOffset.UtcNow + Length).ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        context.Response.Cookies.Append(
            SessionCookie,
            $"{expiry}.{Sign(token.Digests()[0], expiry)}",
            OptionsFor(context)
        );
    }

    public static void End(HttpContext context) => context.Response.Cookies.Delete(SessionCookie, OptionsFor(context));

    public static Token? TokenOf(HttpRequest request, HttpSettings settings) =>
        request.Cookies[SessionCookie]?.Split('.') is [var expiry, var signature]
        && long.TryParse(expiry, CultureInfo.InvariantCulture, out var seconds)
        && seconds > DateTimeOffset.UtcNow.ToUnixTimeSeconds()
            ? settings.Tokens.FirstOrDefault(token =>
                token.Digests().Any(key => AreEqual(Sign(key, expiry), signature))
            )
            : null;

    /// <summary>What a form must send back. Only a page that this browser got from us can know it.</summary>
    public static string ProofFor(HttpContext context)
    {
        if ((context.Items[FormCookie] as string ?? context.Request.Cookies[FormCookie]) is not { } secret)
        {
            context.Items[FormCookie] = secret = RandomNumberGenerator.GetHexString(32);
            context.Response.Cookies.Append(FormCookie, secret, OptionsFor(context));
        }

        return Sign(Token.DigestOf(secret), context.Request.Cookies[SessionCookie] ?? "");
    }

    /// <exception cref="HttpRefusal">The form is not one of ours.</exception>
    public static async Task<IFormCollection> ReadFormAsync(HttpContext context)
    {
        var form =
            context.Request.HasFormContentType && context.Request.ContentLength < Limits.RecordBytes
                ? await context.Request.ReadFormAsync(context.RequestAborted)
                : FormCollection.Empty;
        return
            context.Request.Headers["Sec-Fetch-Site"].ToString() is "" or "same-origin"
            && AreEqual(form[ProofField].ToString(), ProofFor(context))
            ? form
            : throw new HttpRefusal(
                403,
                "This form is out of date, or came from another site. Go back, reload the page, and try again."
            );
    }

    private static CookieOptions OptionsFor(HttpContext context) =>
        new()
        {
            HttpOnly = true,
            SameSite = SameSiteMode.Strict,
            Secure = context.Request.IsHttps || context.Request.Headers["X-Forwarded-Proto"] == "https",
        };

    private static string Sign(byte[] key, string text) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text)));

    private static bool AreEqual(string a, string b) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(a), Encoding.UTF8.GetBytes(b));
}
