using Dtr.Cli.Accounts;
using Dtr.Cli.Demo;
using Dtr.Cli.Experiments;
using Dtr.Cli.Imports;
using Dtr.Cli.Operations;
using Dtr.Cli.Shell;
using Dtr.Cli.Subjects;

var root = new RootCommand(
    "DTR works out who has access from HR records that come late, twice and out of order, and acts the moment a fact takes effect."
)
{
    DemoCommand.Create(),
    ServeCommand.Create(),
    StatusCommand.Create(),
    SendCommand.Create(),
    SubjectCommands.Show(),
    SubjectCommands.History(),
    ListCommands.Export(),
    ListCommands.Upcoming(),
    ListCommands.Changes(),
    SubjectCommands.Hold(),
    SubjectCommands.Release(),
    ReconcileCommand.Create(),
    ConvertCommand.Create(),
    ImportCommand.Create(),
    TargetCommands.Create(),
    AuditCommands.Verify(),
    AuditCommands.Rebuild(),
    RewindCommand.Create(),
    BackupCommand.Create(),
    CertsCommand.Create(),
    ExperimentCommand.Create(),
    GenerateCommand.Create(),
    Flags.Json,
};

// Without this, a subject that begins with @ would be taken for a file of arguments.
var parsed = root.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
{
    var command = parsed.CommandResult.Command;
    Terminal.Error($"{parsed.Errors[^1].Message} See: dtr {(command == root ? "" : command.Name + " ")}--help");
    return (int)Exit.Usage;
}

return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
