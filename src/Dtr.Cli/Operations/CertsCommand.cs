using Dtr.Cli.Shell;
using Dtr.Core.Formats;

namespace Dtr.Cli.Operations;

internal static class CertsCommand
{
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
        DefaultValueFactory = _ => 730,
    };

    public static Command Create() =>
        new Command("certs", "Make a private CA, and node and client certificates for mutual TLS")
        {
            Folder,
            Nodes,
            Clients,
            Days,
        }.Does(invocation =>
        {
            List<(string Name, bool IsNode)> wanted =
            [
                .. (invocation.Get(Nodes) ?? []).Select(name => (name, true)),
                .. (invocation.Get(Clients) ?? []).Select(name => (name, false)),
            ];
            var authority = new CertificateAuthority(invocation.Get(Folder));
            foreach (
                var (folder, isNode, expires) in authority.Issue(
                    wanted.Count > 0 ? wanted : [("node", true), ("client", false)],
                    invocation.Get(Days)
                )
            )
            {
                invocation.Out.Result(
                    new
                    {
                        folder,
                        kind = isNode ? "node" : "client",
                        expires,
                    },
                    $"{(isNode ? "dtr serve" : "dtr send ")} --certs {folder}   (until {Instants.Readable(expires)})"
                );
            }

            invocation.Out.Flush();
            Terminal.Note(
                $"Give each machine only its own folder. Keep {authority.KeyPath} off them all: it makes certificates."
            );
            return Task.FromResult(Exit.Done);
        });
}
