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

    public static Command Create() =>
        new Command("backup", "Copy a SQLite node's database, while it runs or not") { Destination, Data }.Does(
            invocation =>
            {
                var copy = SqliteBackup.Copy(
                    invocation[Data] ?? SqliteDatabase.DefaultFolder,
                    invocation.Get(Destination)
                );
                invocation.Out.Result(
                    new { file = copy.FullName, bytes = copy.Length },
                    $"Wrote {copy.FullName} ({copy.Length:N0} bytes)."
                );
                return Task.FromResult(Exit.Done);
            }
        );
}
