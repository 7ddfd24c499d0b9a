using System.Security.Cryptography;
using System.Text;

namespace Dtr.Web.Access;

internal static class Signatures
{
    public static string Sign(byte[] key, string text) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text)));

    /// <summary>Compares in constant time.</summary>
    public static bool AreEqual(string first, string second) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(first), Encoding.UTF8.GetBytes(second));
}
