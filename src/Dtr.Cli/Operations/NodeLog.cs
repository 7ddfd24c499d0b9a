using System.Globalization;
using Dtr.Core.Formats;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;
using Serilog.Formatting.Compact;
using Serilog.Formatting.Display;

namespace Dtr.Cli.Operations;

/// <summary>A node's log, on standard error. A healthy node says that it is ready and then nothing.</summary>
internal static class NodeLog
{
    public static Logger Create(bool json, bool verbose) =>
        new LoggerConfiguration()
            .MinimumLevel.Information()
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .Filter.ByIncludingOnly(entry =>
                verbose || (IsNews(entry) && !IsHangUp(entry) && !IsStopDuringStart(entry))
            )
            .WriteTo.Console(
                json ? new RenderedCompactJsonFormatter() : new OneLine(verbose),
                standardErrorFromLevel: LogEventLevel.Verbose
            )
            .CreateLogger();

    private static bool IsNews(LogEvent entry) =>
        entry.Level >= LogEventLevel.Warning
        || entry.Properties.GetValueOrDefault(Constants.SourceContextPropertyName)
            is not ScalarValue { Value: string source }
        || source.StartsWith("Dtr.", StringComparison.Ordinal);

    private static bool IsStopDuringStart(LogEvent entry) =>
        entry is { Exception: OperationCanceledException, MessageTemplate.Text: "Hosting failed to start" };

    // Akka reports every closed connection, but clients come and go, and the cluster says when a node has gone.
    private static bool IsHangUp(LogEvent entry) =>
        entry.Exception?.GetType().Name == "EndpointDisassociatedException"
        || entry.Properties.Values.Any(value =>
            value is ScalarValue { Value: { } scalar }
            && scalar.ToString()?.Contains("://client-", StringComparison.Ordinal) == true
        );

    private sealed class OneLine(bool withStackTraces) : ITextFormatter
    {
        private static readonly MessageTemplateTextFormatter Message = new(
            "{Message:lj}",
            CultureInfo.InvariantCulture
        );

        public void Format(LogEvent entry, TextWriter output)
        {
            using var message = new StringWriter();
            Message.Format(entry, message);
            var cause =
                entry.Exception is { } fault && !withStackTraces ? $" ({fault.GetBaseException().Message})" : "";
            var level = entry.Level switch
            {
                <= LogEventLevel.Information => "info ",
                LogEventLevel.Warning => "warn ",
                _ => "error",
            };
            output.WriteLine(
                $"{Instants.Readable(entry.Timestamp)} {level} {Text.Printable($"{message}{cause}".ReplaceLineEndings(" "))}"
            );
            if (withStackTraces && entry.Exception is not null)
            {
                output.WriteLine(entry.Exception);
            }
        }
    }
}
