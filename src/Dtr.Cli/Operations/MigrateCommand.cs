using Dtr.Cli.Shell;
using Dtr.Core.Formats;
using Dtr.Storage.Databases;
using Dtr.Storage.Schema;

namespace Dtr.Cli.Operations;

/// <summary>Lets a database's owner change the schema, so that nodes can run as a role that may not.</summary>
internal static class MigrateCommand
{
    private const string Description =
        "Bring a PostgreSQL database to this version's format, as its owner, with no node";

    private static readonly Option<string> Database = Flags.Text(
        "--database",
        "URL",
        "PostgreSQL, with the role that owns the tables. Default: DTR_DATABASE"
    );

    private static readonly Option<string> Grant = Flags.Text(
        "--grant",
        "ROLE",
        "Also give this role all that a node needs, which is only to read and write data"
    );

    public static Command Create() => new Command("migrate", Description) { Database, Grant }.Does(RunAsync);

    private static async Task<Exit> RunAsync(Invocation invocation)
    {
        var url = invocation[Database]
            ?? Environment.GetEnvironmentVariable("DTR_DATABASE")
            ?? throw new DtrException("Give --database the PostgreSQL database. A SQLite node migrates its own.");

        await using var database = await PostgresDatabase.OpenAsync(url, CancellationToken.None);
        var role = invocation[Grant];
        if (role is not null)
        {
            await GrantAsync(database, role);
        }

        var result = new MigrateResult(database.FormatFound, Migrations.Format, role);
        invocation.Out.Result(result, Describe(result, database.Description));
        return Exit.Done;
    }

    private static async Task GrantAsync(PostgresDatabase database, string role)
    {
        try
        {
            await Privileges.GrantAsync(database, role, CancellationToken.None);
        }
        catch (DtrException refusal) when (database.FormatFound != Migrations.Format)
        {
            throw new DtrException($"{refusal.Message} The tables now have format {Migrations.Format}.", refusal);
        }
    }

    private static string Describe(MigrateResult result, string database)
    {
        var migration = result.FormatFound switch
        {
            0 => $"Made the tables of format {result.Format} in {database}.",
            Migrations.Format => $"{database} already has format {result.Format}.",
            _ => $"Brought {database} from format {result.FormatFound} to format {result.Format}.",
        };
        return result.Granted is null ? migration : $"{migration} Nodes can run as {Text.Quote(result.Granted)}.";
    }

    private sealed record MigrateResult(long FormatFound, int Format, string? Granted);
}
