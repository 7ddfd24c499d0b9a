using System.Buffers;
using System.Text;
using System.Text.Json;
using Dtr.Core.Formats;
using Text = Dtr.Core.Formats.Text;

namespace Dtr.Cli.Shell;

/// <summary>
/// Standard output for results and standard error for messages. Nothing that passes through can steer the terminal.
/// </summary>
internal sealed class Terminal : IDisposable
{
    private const int OutputBufferBytes = 64 * 1024;

    private static readonly bool WantsColour =
        Environment.GetEnvironmentVariable("NO_COLOR") is null or ""
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    private readonly BufferedStream _output = new(Console.OpenStandardOutput(), OutputBufferBytes);
    private readonly Utf8JsonWriter _json;
    private readonly ArrayBufferWriter<byte> _jsonLine = new();

    public Terminal(bool isJson)
    {
        IsJson = isJson;
        var options = new JsonWriterOptions { Encoder = ContractJson.Options.Encoder, SkipValidation = true };
        _json = new Utf8JsonWriter(_jsonLine, options);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Encoding.UTF8;
        }
    }

    public bool IsJson { get; }

    public static void Error(string message) => Message(new Cell("error: ", Tone.Bad), message);

    public static void Warn(string message) => Message(new Cell("warning: ", Tone.Caution), message);

    public static void Reject(string message) => Message(new Cell("rejected: ", Tone.Bad), message);

    public static void Note(string message) => Message("", message);

    public void Line(params ReadOnlySpan<Cell> cells)
    {
        foreach (var cell in cells)
        {
            _output.Write(Encoding.UTF8.GetBytes(Paint(cell, Console.IsOutputRedirected)));
        }

        _output.WriteByte((byte)'\n');
    }

    public void Json<T>(T value)
    {
        JsonSerializer.Serialize(_json, value, ContractJson.Options);
        _output.Write(_jsonLine.WrittenSpan);
        _output.WriteByte((byte)'\n');
        _jsonLine.ResetWrittenCount();
        _json.Reset();
    }

    /// <summary>The value as JSON, or the sentence for people.</summary>
    public void Result<T>(T value, string sentence)
    {
        if (IsJson)
        {
            Json(value);
        }
        else
        {
            Line(sentence);
        }
    }

    public void Flush() => _output.Flush();

    public void Dispose()
    {
        _json.Dispose();
        _output.Dispose();
    }

    private static void Message(Cell label, string message) =>
        Console.Error.WriteLine(Paint(label, Console.IsErrorRedirected) + Text.Printable(message));

    private static string Paint(Cell cell, bool redirected)
    {
        var text = Text.Printable(cell.Text);
        if (cell.Tone == Tone.Plain || redirected || !WantsColour)
        {
            return text;
        }

        return $"\e[{(int)cell.Tone}m{text}\e[0m";
    }
}
