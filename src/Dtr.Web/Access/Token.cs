using System.Security.Cryptography;
using System.Text;
using Dtr.Settings;

namespace Dtr.Web.Access;

/// <param name="Name">Who holds it, as a record's history will say.</param>
internal sealed record Token(string Name, Role Role, Secret Secret, TokenScope Scope)
{
    public static byte[] DigestOf(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    /// <summary>
    /// Digests have one length, so comparing them takes one time. A token whose file has been emptied or removed has
    /// none.
    /// </summary>
    public byte[][] ReadDigests()
    {
        try
        {
            return Array.ConvertAll(Secret.Read(), DigestOf);
        }
        catch (DtrException)
        {
            return [];
        }
    }
}
