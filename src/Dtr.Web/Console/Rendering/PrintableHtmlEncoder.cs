using System.Net;
using System.Text.Encodings.Web;
using Dtr.Core.Formats;

namespace Dtr.Web.Console.Rendering;

/// <summary>
/// Every value that a component writes passes through here, so users' text can neither become markup nor hide or
/// reorder what is around it: control and bidirectional characters are spelled out.
/// </summary>
/// <remarks>Line breaks in a .razor file are markup and do not come here, except inside an attribute.</remarks>
internal sealed class PrintableHtmlEncoder : HtmlEncoder
{
    public override string Encode(string value) => WebUtility.HtmlEncode(Text.Printable(value));

    public override void Encode(TextWriter output, string value, int startIndex, int characterCount) =>
        output.Write(Encode(value.Substring(startIndex, characterCount)));

    // The renderer encodes only whole strings. Should that change, a page fails rather than goes unguarded.
    public override int MaxOutputCharactersPerInputCharacter => throw new NotSupportedException();

    public override bool WillEncode(int unicodeScalar) => throw new NotSupportedException();

    public override unsafe int FindFirstCharacterToEncode(char* text, int textLength) =>
        throw new NotSupportedException();

    public override unsafe bool TryEncodeUnicodeScalar(
        int unicodeScalar,
        char* buffer,
        int bufferLength,
        out int numberOfCharactersWritten
    ) => throw new NotSupportedException();
}
