using System.Text;
using System.Text.Unicode;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

internal static class TextLines
{
    private const char ByteOrderMark = '\ufeff';
    private const char CtrlZ = '\u001a';

    /// <summary>
    /// A table's lines. One that is not UTF-8 is read as Excel saves CSV in the West, with a warning.
    /// </summary>
    public static IEnumerable<string> Of(InputFile file, Encoding? declared, Action<string> warn)
    {
        var lines = new LineSplitter(file.Name, file.OpenUtf8(declared));
        Encoding? fallback = null;
        while (lines.TryRead(out var bytes))
        {
            if (lines.Number == 1 && StartsAnotherFormat(bytes))
            {
                throw new DtrException($"{file.Name} is not a table. Save it as CSV or xlsx.");
            }

            var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Fallback(lines.Number);
            var line = encoding.GetString(bytes);

            // Files that were joined keep their byte-order marks, and DOS tools end one with Ctrl-Z.
            yield return line.Trim(ByteOrderMark, CtrlZ);
        }

        // Only the first line that needs it gets the warning.
        Encoding Fallback(int number)
        {
            if (fallback is null)
            {
                fallback = InputFile.EncodingNamed("windows-1252");
                warn(
                    $"{file.Name} line {number} is not UTF-8, so it is read as windows-1252. "
                        + "If names look wrong, name the code page with --encoding"
                );
            }

            return fallback;
        }
    }

    /// <summary>A binary file, HTML or XML, or a PDF.</summary>
    private static bool StartsAnotherFormat(ReadOnlySpan<byte> line) =>
        line.Contains((byte)0) || line.StartsWith("<"u8) || line.StartsWith("%PDF"u8);
}
