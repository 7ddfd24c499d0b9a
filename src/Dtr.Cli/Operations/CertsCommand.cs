using Dtr.Cli.Shell;
using Dtr.Core.Formats;

namespace Dtr.Cli.Operations;

internal static class CertsCommand
{
    private const int DefaultDays = 730;

    private static readonly Argument<string> Folder = new("DIR")
    {
        Description = "Where the CA is kept. Each certificate gets a folder inside it",
        DefaultValueFactory = _ => "certs",
    };

    private static readonly Option<string[]> Nodes = new("--node")
    {
        HelpName = "NAME",
        Description = "Make a node's certificate. May be repeated. With no names at all: node and client",
    };

    private static readonly Option<string[]> Clients = new("--client")
    {
        HelpName = "NAME",
        Description = "Make a client's certificate. May be repeated",
    };

    private static readonly Option<int> Days = new("--days")
    {
        HelpName = "N",
        Description = "How long they are valid",
        DefaultValueFactory = _ => DefaultDays,
    };

    public static Command Create()
    {
        var command = new Command("certs", "Make a private CA, and node and client certificates for mutual TLS")
        {
            Folder,
            Nodes,
            Clients,
            Days,
        };
        return command.Does(Run);
    }

    private static Exit Run(Invocation invocation)
    {
        var authority = new CertificateAuthority(invocation.Get(Folder));
        var certificates = authority.Issue(Holders(invocation), invocation.Get(Days));
        foreach (var certificate in certificates)
        {
            Print(invocation.Out, certificate);
        }

        invocation.Out.Flush();
        Terminal.Note(
            $"Give each machine only its own folder. Keep {authority.KeyPath} off them all: it makes certificates."
        );
        return Exit.Done;
    }

    private static List<CertificateHolder> Holders(Invocation invocation)
    {
        var nodes = invocation.Get(Nodes) ?? [];
        var clients = invocation.Get(Clients) ?? [];
        if (nodes is [] && clients is [])
        {
            return [CertificateHolder.Node("node"), CertificateHolder.Client("client")];
        }

        return [.. nodes.Select(CertificateHolder.Node), .. clients.Select(CertificateHolder.Client)];
    }

    private static void Print(Terminal terminal, IssuedCertificate certificate)
    {
        var isNode = certificate.Kind == CertificateKind.Node;
        var result = new CertificateResult(certificate.Folder, isNode ? "node" : "client", certificate.Expires);

        // The space after "send" lines the folders up.
        var example = isNode ? "dtr serve" : "dtr send ";
        terminal.Result(result, $"{example} --certs {result.Folder}   (until {Instants.Readable(result.Expires)})");
    }

    private sealed record CertificateResult(string Folder, string Kind, DateTimeOffset Expires);
}
