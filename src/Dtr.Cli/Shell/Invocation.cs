using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Protocol.Remoting;
using Dtr.Settings;

namespace Dtr.Cli.Shell;

/// <summary>One run of a command: its flags and its output.</summary>
internal sealed class Invocation(ParseResult parsed, Terminal terminal)
{
    // A few retries are normal, and not worth a message.
    private const int RetriesBeforeNote = 5;

    private int _retries;

    public Terminal Out => terminal;

    public bool Json => terminal.IsJson;

    public string? CertificateFolder => this[Flags.Certs] ?? Environment.GetEnvironmentVariable("DTR_CERTS");

    public string? this[Option<string> flag] => parsed.GetValue(flag);

    public bool this[Option<bool> flag] => parsed.GetValue(flag);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public string? Optional(Argument<string?> argument) => parsed.GetValue(argument);

    public T? Get<T>(Option<T> flag) => parsed.GetValue(flag);

    public DateTimeOffset? Time(Option<string> flag) =>
        this[flag] is { } text ? Instants.ParseQuestion(flag.Name, text) : null;

    public T? Choice<T>(Option<string> flag)
        where T : struct, Enum
    {
        if (this[flag] is not { } word)
        {
            return null;
        }

        return Words.Parse<T>(word)
            ?? throw new DtrException($"{flag.Name}: {Text.Quote(word)} is not one of {Words.Choices<T>()}.");
    }

    public static string[] Addresses(string list) =>
        list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public TimeSpan TimeoutOr(TimeSpan defaultTimeout) =>
        this[Flags.Timeout] is { } text ? Durations.Parse(Flags.Timeout.Name, text) : defaultTimeout;

    public DtrClient Connect(TimeSpan defaultTimeout)
    {
        var nodes = this[Flags.Node] ?? Environment.GetEnvironmentVariable("DTR_NODE") ?? NodeAddress.Default;
        var options = new DtrClientOptions
        {
            Nodes = Addresses(nodes),
            Timeout = TimeoutOr(defaultTimeout),
            CertificateFolder = CertificateFolder,
            OnRetry = NoteRetry,
        };
        return new DtrClient(options);
    }

    private void NoteRetry(string reason)
    {
        var retries = Interlocked.Increment(ref _retries);
        if (retries == RetriesBeforeNote)
        {
            Terminal.Note($"Still trying: {reason}.");
        }
    }
}
