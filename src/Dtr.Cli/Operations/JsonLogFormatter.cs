using Dtr.Core.Formats;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;

namespace Dtr.Cli.Operations;

/// <summary>A log entry for programs, as one line of JSON that is also safe to show in a terminal.</summary>
internal sealed class JsonLogFormatter : ITextFormatter
{
    private readonly RenderedCompactJsonFormatter _json = new();

    // Serilog escapes only what JSON demands. The way in which the rest is spelled out is a JSON escape too.
    public void Format(LogEvent entry, TextWriter output)
    {
        using var line = new StringWriter();
        _json.Format(entry, line);
        output.WriteLine(Text.Printable(line.ToString().TrimEnd()));
    }
}
