using System.Globalization;
using Dtr.Core.Formats;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Display;

namespace Dtr.Cli.Operations;

/// <summary>A log entry for people: its time, level and message on one line.</summary>
internal sealed class LogLineFormatter(bool withStackTraces) : ITextFormatter
{
    private static readonly MessageTemplateTextFormatter MessageFormatter = new(
        "{Message:lj}",
        CultureInfo.InvariantCulture
    );

    public void Format(LogEvent entry, TextWriter output)
    {
        var message = Text.Printable(Message(entry).ReplaceLineEndings(" "));
        output.WriteLine($"{Instants.Readable(entry.Timestamp)} {Label(entry.Level)} {message}");
        if (withStackTraces && entry.Exception is not null)
        {
            WriteStackTrace(entry.Exception, output);
        }
    }

    // Its message may hold users' text, so no line of it may pass for an entry.
    private static void WriteStackTrace(Exception fault, TextWriter output)
    {
        foreach (var line in fault.ToString().Split(Environment.NewLine))
        {
            output.WriteLine($"    {Text.Printable(line)}");
        }
    }

    private string Message(LogEvent entry)
    {
        using var message = new StringWriter();
        MessageFormatter.Format(entry, message);
        if (!withStackTraces && entry.Exception is not null)
        {
            message.Write($" ({entry.Exception.GetBaseException().Message})");
        }

        return message.ToString();
    }

    private static string Label(LogEventLevel level) =>
        level switch
        {
            <= LogEventLevel.Information => "info ",
            LogEventLevel.Warning => "warn ",
            _ => "error",
        };
}
