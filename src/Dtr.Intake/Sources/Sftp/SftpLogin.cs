using System.Text;
using Dtr.Settings;
using Renci.SshNet;

namespace Dtr.Intake.Sources.Sftp;

/// <summary>How the node proves itself to an SFTP server. The secrets are read at each use.</summary>
internal sealed class SftpLogin(string user, Secret? password, Secret? privateKey, Secret? passphrase)
{
    public string User => user;

    public static SftpLogin Read(Section source, string user)
    {
        var password = Secret.OptionalText(source, "password");
        var privateKey = Secret.OptionalText(source, "private-key");
        var passphrase = Secret.OptionalText(source, "passphrase");
        if (password is null && privateKey is null)
        {
            throw source.Invalid("private-key-file", "is missing. Give it, or password-env or password-file");
        }

        if (privateKey is not null)
        {
            // So that a node does not start with a key that it cannot use.
            ReadKey(privateKey, passphrase).Dispose();
        }

        return new SftpLogin(user, password, privateKey, passphrase);
    }

    public AuthenticationMethod[] CreateMethods()
    {
        var methods = new List<AuthenticationMethod>();
        if (privateKey is not null)
        {
            methods.Add(new PrivateKeyAuthenticationMethod(user, ReadKey(privateKey, passphrase)));
        }

        if (password?.ReadText() is { } text)
        {
            methods.Add(new PasswordAuthenticationMethod(user, text));
            methods.Add(AnsweringPrompts(text));
        }

        return [.. methods];
    }

    private static PrivateKeyFile ReadKey(Secret privateKey, Secret? passphrase)
    {
        using var text = new MemoryStream(Encoding.UTF8.GetBytes(privateKey.ReadText()));
        var phrase = passphrase?.ReadText();
        try
        {
            return new PrivateKeyFile(text, phrase);
        }
        catch (Exception fault)
        {
            // Each format of key has its own parser, with exceptions of its own.
            throw new DtrException(
                $"The setting {privateKey.Setting} does not give a private key that can be read. "
                    + "If the key is encrypted, check passphrase-env or passphrase-file.",
                fault
            );
        }
    }

    // Some servers take a password only as the answer to a prompt.
    private KeyboardInteractiveAuthenticationMethod AnsweringPrompts(string text)
    {
        var method = new KeyboardInteractiveAuthenticationMethod(user);
        method.AuthenticationPrompt += (_, request) =>
        {
            foreach (var prompt in request.Prompts)
            {
                prompt.Response = prompt.IsEchoed ? "" : text;
            }
        };
        return method;
    }
}
