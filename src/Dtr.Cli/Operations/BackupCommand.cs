using Dtr.Cli.Shell;
using Dtr.Storage.Databases;
using Dtr.Storage.Operations;

namespace Dtr.Cli.Operations;

internal static class BackupCommand
{
    private static readonly Argument<string> Destination = new("DIR")
    {
        Description = "A new folder for the copy. To restore, run dtr serve --data on it",
    };

    private static readonly Option<string> Data = Flags.Text("--data", "DIR", "The node's folder. Default: ./dtr-data");

    public static Command Create()
    {
        var command = new Command("backup", "Copy a SQLite node's database, while it runs or not")
        {
            Destination,
            Data,
        };
        return command.Does(Run);
    }

    private static Exit Run(Invocation invocation)
    {
        var source = invocation[Data] ?? SqliteDatabase.DefaultFolder;
        var copy = SqliteBackup.Copy(source, invocation.Get(Destination));

        var result = new BackupResult(copy.FullName, copy.Length);
        invocation.Out.Result(result, $"Wrote {result.File} ({result.Bytes:N0} bytes).");
        return Exit.Done;
    }

    private sealed record BackupResult(string File, long Bytes);
}
