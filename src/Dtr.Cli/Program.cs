using System.CommandLine.Invocation;
using Dtr.Cli.Accounts;
using Dtr.Cli.Demo;
using Dtr.Cli.Experiments;
using Dtr.Cli.Imports;
using Dtr.Cli.Operations;
using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;

var root = new RootCommand(
    "DTR works out who has access from HR records that come late, twice and out of order, "
        + "and acts the moment a fact takes effect."
)
{
    DemoCommand.Create(),
    InitCommand.Create(),
    ServeCommand.Create(),
    StatusCommand.Create(),
    SendCommand.Create(),
    ShowCommand.Create(),
    HistoryCommand.Create(),
    ListCommands.Export(),
    ListCommands.Upcoming(),
    ListCommands.Changes(),
    HoldCommands.Hold(),
    HoldCommands.Release(),
    ReconcileCommand.Create(),
    ConvertCommand.Create(),
    ImportCommand.Create(),
    ImportsCommand.Create(),
    TargetsCommand.Create(),
    AccountsCommand.Create(),
    LinkCommands.Link(),
    LinkCommands.Unlink(),
    AuditCommands.Verify(),
    AuditCommands.Rebuild(),
    MendCommand.Create(),
    RewindCommand.Create(),
    AcknowledgeCommand.Create(),
    MigrateCommand.Create(),
    BackupCommand.Create(),
    CertsCommand.Create(),
    ExperimentCommand.Create(),
    GenerateCommand.Create(),
    Flags.Json,
};

// Without this, a subject that begins with @ would be taken for a file of arguments.
var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
var parsed = root.Parse(args is [] ? ["--help"] : args, parsing);
if (parsed.Action is ParseErrorAction)
{
    var command = parsed.CommandResult.Command;
    var parent = command.Parents.FirstOrDefault(parent => parent != root);
    var name = parent is null ? command.Name : $"{parent.Name} {command.Name}";
    var help = command == root ? "dtr --help" : $"dtr {name} --help";
    Terminal.Error($"{parsed.Errors[^1].Message} See: {help}");
    return (int)Exit.Usage;
}

// The commands report their own failures, and those that must tidy up handle Ctrl-C themselves.
var invoking = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
return await parsed.InvokeAsync(invoking);
