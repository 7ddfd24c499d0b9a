using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;

namespace Dtr.Core.Formats;

/// <summary>
/// Escapes control and bidirectional characters, and leaves letters such as ë readable. The signs of HTML are left too,
/// since JSON is never put into a page.
/// </summary>
internal sealed class PrintableJsonEncoder : JavaScriptEncoder
{
    private static readonly JavaScriptEncoder Relaxed = UnsafeRelaxedJsonEscaping;
    private static readonly SearchValues<char> Bidirectional = SearchValues.Create(Text.BidirectionalControls);

    public override int MaxOutputCharactersPerInputCharacter => Relaxed.MaxOutputCharactersPerInputCharacter;

    public override bool WillEncode(int unicodeScalar) =>
        IsBidirectional(unicodeScalar) || Relaxed.WillEncode(unicodeScalar);

    public override unsafe int FindFirstCharacterToEncode(char* text, int textLength)
    {
        var first = Relaxed.FindFirstCharacterToEncode(text, textLength);
        var before = new ReadOnlySpan<char>(text, first < 0 ? textLength : first);
        var bidirectional = before.IndexOfAny(Bidirectional);
        return bidirectional < 0 ? first : bidirectional;
    }

    // The inherited search asks about each character in turn, which plain ASCII does not need.
    public override int FindFirstCharacterToEncodeUtf8(ReadOnlySpan<byte> utf8Text) =>
        Ascii.IsValid(utf8Text)
            ? Relaxed.FindFirstCharacterToEncodeUtf8(utf8Text)
            : base.FindFirstCharacterToEncodeUtf8(utf8Text);

    public override unsafe bool TryEncodeUnicodeScalar(
        int unicodeScalar,
        char* buffer,
        int bufferLength,
        out int numberOfCharactersWritten
    )
    {
        var encoder = IsBidirectional(unicodeScalar) ? Default : Relaxed;
        return encoder.TryEncodeUnicodeScalar(unicodeScalar, buffer, bufferLength, out numberOfCharactersWritten);
    }

    private static bool IsBidirectional(int scalar) => scalar <= char.MaxValue && Bidirectional.Contains((char)scalar);
}
