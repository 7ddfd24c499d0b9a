using System.Text;
using System.Text.Unicode;
using Dtr.Intake.Files;

namespace Dtr.Intake.Tables;

internal static class TextLines
{
    private const int BufferBytes = 64 * 1024;
    private const char ByteOrderMark = '\ufeff';
    private const char CtrlZ = '\u001a';

    /// <summary>
    /// A table's lines. One that is not UTF-8 is read as Excel saves CSV in the West, with a warning.
    /// </summary>
    public static IEnumerable<string> Of(InputFile file, Encoding? declared, Action<string> warn)
    {
        // Latin-1 maps each byte to one character, so the lines can be found before their encoding is known.
        using var reader = new StreamReader(
            file.OpenUtf8(declared),
            Encoding.Latin1,
            detectEncodingFromByteOrderMarks: false,
            BufferBytes
        );
        Encoding? fallback = null;
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            if (number == 1 && StartsAnotherFormat(line))
            {
                throw new DtrException($"{file.Name} is not a table. Save it as CSV or xlsx.");
            }

            if (!Ascii.IsValid(line))
            {
                var bytes = Encoding.Latin1.GetBytes(line);
                var encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : Fallback(number);
                line = encoding.GetString(bytes);
            }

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
    private static bool StartsAnotherFormat(string line) =>
        line.Contains('\0') || line.StartsWith('<') || line.StartsWith("%PDF", StringComparison.Ordinal);
}
