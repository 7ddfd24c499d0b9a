using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;

namespace Dtr.Cli.Operations;

/// <summary>A node's log, on standard error. A healthy node says that it is ready and then nothing.</summary>
internal static class NodeLog
{
    public static Logger Create(bool json, bool verbose)
    {
        ITextFormatter formatter = json ? new JsonLogFormatter() : new LogLineFormatter(withStackTraces: verbose);
        return new LoggerConfiguration()
            .MinimumLevel.Information()
            .MinimumLevel.Override("Microsoft", LogEventLevel.Warning)
            .Filter.ByIncludingOnly(entry => verbose || ConcernsOperator(entry))
            .WriteTo.Console(formatter, standardErrorFromLevel: LogEventLevel.Verbose)
            .CreateLogger();
    }

    private static bool ConcernsOperator(LogEvent entry)
    {
        var isNotable = entry.Level >= LogEventLevel.Warning || !IsFromLibrary(entry);
        return isNotable && !IsClosedConnection(entry) && !IsStopDuringStart(entry);
    }

    private static bool IsFromLibrary(LogEvent entry)
    {
        var context = entry.Properties.GetValueOrDefault(Constants.SourceContextPropertyName);
        return context is ScalarValue { Value: string source } && !source.StartsWith("Dtr.", StringComparison.Ordinal);
    }

    private static bool IsStopDuringStart(LogEvent entry) =>
        entry is { Exception: OperationCanceledException, MessageTemplate.Text: "Hosting failed to start" };

    // Akka reports every closed connection, but clients come and go, and the cluster says when a node has gone.
    private static bool IsClosedConnection(LogEvent entry) =>
        entry.Exception?.GetType().Name == "EndpointDisassociatedException" || entry.Properties.Values.Any(NamesClient);

    private static bool NamesClient(LogEventPropertyValue property) =>
        property is ScalarValue { Value: { } value } && $"{value}".Contains("://client-", StringComparison.Ordinal);
}
