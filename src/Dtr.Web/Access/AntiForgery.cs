using System.Security.Cryptography;
using Dtr.Core.Records;
using Dtr.Web.Requests;

namespace Dtr.Web.Access;

/// <summary>Guards the console's forms against being sent from another site.</summary>
internal static class AntiForgery
{
    public const string ProofField = "proof";

    private const string CookieName = "dtr-form";
    private const int SecretHexDigits = 32;

    /// <summary>
    /// What a form must send back. Only a page that this browser got from us can know it. A browser that has no secret
    /// yet is given one, in a cookie.
    /// </summary>
    public static string IssueProof(HttpContext context)
    {
        var secret = context.Items[CookieName] as string ?? context.Request.Cookies[CookieName] ?? IssueSecret(context);
        var session = context.Request.Cookies[ConsoleSession.CookieName] ?? "";
        return Signatures.Sign(Token.DigestOf(secret), session);
    }

    /// <exception cref="HttpRefusal">The form is not one of ours.</exception>
    public static async Task<IFormCollection> ReadFormAsync(HttpContext context)
    {
        var request = context.Request;
        var isReadable = request.HasFormContentType && request.ContentLength < Limits.RecordBytes;
        var form = isReadable ? await request.ReadFormAsync(context.RequestAborted) : FormCollection.Empty;

        var isSameOrigin = request.Headers["Sec-Fetch-Site"].ToString() is "" or "same-origin";
        if (!isSameOrigin || !Signatures.AreEqual(form[ProofField].ToString(), IssueProof(context)))
        {
            throw new HttpRefusal(
                StatusCodes.Status403Forbidden,
                "This form is out of date, or came from another site. Go back, reload the page, and try again."
            );
        }

        return form;
    }

    private static string IssueSecret(HttpContext context)
    {
        var secret = RandomNumberGenerator.GetHexString(SecretHexDigits);
        Cookies.Set(context, CookieName, secret);

        // A page may have several forms, and the cookie comes back only with the next request.
        context.Items[CookieName] = secret;
        return secret;
    }
}
