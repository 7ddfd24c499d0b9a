using Dtr.Client;
using Dtr.Core.Imports;
using Dtr.Core.Subjects;

namespace Dtr.Cli.Shell;

/// <summary>Gives a command its work, and turns every failure into one line and an exit code.</summary>
internal static class Commands
{
    /// <summary>Outlasts a failover.</summary>
    public static readonly TimeSpan WriteTimeout = TimeSpan.FromSeconds(30);

    public static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(10);

    /// <summary>For a command that needs no node.</summary>
    public static Command Does(this Command command, Func<Invocation, Task<Exit>> work)
    {
        command.SetAction(async (parsed, _) => (int)await RunAsync(parsed, work));
        return command;
    }

    /// <summary>For a command that needs no node and awaits nothing.</summary>
    public static Command Does(this Command command, Func<Invocation, Exit> work) =>
        command.Does(invocation => Task.FromResult(work(invocation)));

    /// <summary>For a command that asks a node. It also gets the flags that say how to reach one.</summary>
    /// <param name="defaultTimeout">How long to keep trying, unless --timeout says otherwise.</param>
    public static Command Asks(
        this Command command,
        TimeSpan defaultTimeout,
        Func<Invocation, DtrClient, Task<Exit>> work
    )
    {
        command.Add(Flags.Node);
        command.Add(Flags.Certs);
        command.Add(Flags.Timeout);
        return command.Does(async invocation =>
        {
            await using var client = invocation.Connect(defaultTimeout);
            return await work(invocation, client);
        });
    }

    private static async Task<Exit> RunAsync(ParseResult parsed, Func<Invocation, Task<Exit>> work)
    {
        try
        {
            using var terminal = new Terminal(parsed.GetValue(Flags.Json));
            return await work(new Invocation(parsed, terminal));
        }
        catch (NodeUnavailableException fault)
        {
            Terminal.Error(
                $"{fault.Message} Start one with dtr serve, or name it with --node. Running this again is safe."
            );
            return Exit.NoNode;
        }
        catch (DtrException fault)
            when (fault is NoSuchSubjectException or NoSuchImportException or IncompleteExportException)
        {
            Terminal.Error(fault.Message);
            return Exit.Partial;
        }
        catch (Exception fault) when (fault is DtrException or IOException or UnauthorizedAccessException)
        {
            Terminal.Error(fault.Message);
            return Exit.Usage;
        }
        catch (OutOfMemoryException)
        {
            Terminal.Error("dtr ran out of memory. Give it more, or split a file of records into smaller ones.");
            return Exit.Usage;
        }
        catch (Exception fault) when (Environment.GetEnvironmentVariable("DTR_DEBUG") is null)
        {
            Terminal.Error(
                $"This is a fault in dtr ({fault.GetType().Name}: {fault.Message}). Set DTR_DEBUG=1 to see where."
            );
            return Exit.Bug;
        }
    }
}
