using Dtr.Storage.Databases;
using Microsoft.Data.Sqlite;

namespace Dtr.Storage.Operations;

internal static class SqliteBackup
{
    /// <summary>Copies one committed state of a database, running or not, into a folder that a node can serve as it is.</summary>
    public static FileInfo Copy(string dataFolder, string destinationFolder)
    {
        var (source, destination) = (
            Path.GetFullPath(Path.Combine(dataFolder, SqliteDatabase.FileName)),
            Path.GetFullPath(Path.Combine(destinationFolder, SqliteDatabase.FileName))
        );
        if (!File.Exists(source))
        {
            throw new DtrException(
                $"There is no database at {source}. Name the node's folder with --data. For PostgreSQL, use pg_dump."
            );
        }

        // A log left beside an earlier database would be replayed into the copy.
        if (File.Exists(destination) || File.Exists(destination + "-wal"))
        {
            throw new DtrException($"{destinationFolder} already holds a database. Choose a new folder.");
        }

        var partial = destination + ".partial";
        SqliteDatabase.CreateFolder(destinationFolder);
        File.Delete(partial);
        try
        {
            using var connection = new SqliteConnection(
                new SqliteConnectionStringBuilder
                {
                    DataSource = source,
                    Mode = SqliteOpenMode.ReadWrite,
                    Pooling = false,
                }.ToString()
            );
            connection.Open();
            using var command = new SqliteCommand("VACUUM INTO $1", connection)
            {
                Parameters = { new SqliteParameter("$1", partial) },
            };
            command.ExecuteNonQuery();
        }
        catch (SqliteException fault)
        {
            File.Delete(partial);
            throw new DtrException($"{source} could not be copied to {destinationFolder}: {fault.Message}", fault);
        }

        using (var copy = File.OpenWrite(partial))
        {
            copy.Flush(flushToDisk: true);
        }

        File.Move(partial, destination);
        return new(destination);
    }
}
