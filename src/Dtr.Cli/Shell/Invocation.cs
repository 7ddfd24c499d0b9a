using Dtr.Client;
using Dtr.Core.Formats;
using Dtr.Protocol.Remoting;
using Dtr.Settings;

namespace Dtr.Cli.Shell;

/// <summary>One run of a command: its flags and its output.</summary>
internal sealed class Invocation(ParseResult parsed, Terminal terminal)
{
    public Terminal Out => terminal;

    public bool Json => terminal.IsJson;

    public string? CertificateFolder => this[Flags.Certs] ?? Environment.GetEnvironmentVariable("DTR_CERTS");

    public string? this[Option<string> flag] => parsed.GetValue(flag);

    public bool this[Option<bool> flag] => parsed.GetValue(flag);

    public T Get<T>(Argument<T> argument) => parsed.GetRequiredValue(argument);

    public T? Get<T>(Option<T> flag) => parsed.GetValue(flag);

    public DateTimeOffset? Time(Option<string> flag) =>
        this[flag] is { } text ? Instants.ParseQuestion(flag.Name, text) : null;

    public T? Choice<T>(Option<string> flag)
        where T : struct, Enum =>
        this[flag] is { } word
            ? Words.Parse<T>(word)
                ?? throw new DtrException($"{flag.Name}: {Text.Quote(word)} is not one of {Words.Choices<T>()}.")
            : null;

    public static string[] Addresses(string list) =>
        list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    public DtrClient Connect(TimeSpan patience)
    {
        var told = 0;
        return new(
            new DtrClientOptions
            {
                Nodes = Addresses(
                    this[Flags.Node] ?? Environment.GetEnvironmentVariable("DTR_NODE") ?? NodeAddress.Default
                ),
                Timeout = this[Flags.Timeout] is { } timeout ? Durations.Parse("--timeout", timeout) : patience,
                CertificateFolder = CertificateFolder,
                OnRetry = reason =>
                {
                    if (Interlocked.Increment(ref told) == 5)
                    {
                        Terminal.Note($"Still trying: {reason}.");
                    }
                },
            }
        );
    }
}
