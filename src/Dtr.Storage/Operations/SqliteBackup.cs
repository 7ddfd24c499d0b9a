using Dtr.Storage.Databases;
using Microsoft.Data.Sqlite;

namespace Dtr.Storage.Operations;

internal static class SqliteBackup
{
    /// <summary>
    /// Copies one committed state of a database, running or not, into a folder that a node can serve as it is.
    /// </summary>
    public static FileInfo Copy(string dataFolder, string destinationFolder)
    {
        var source = DatabaseIn(dataFolder);
        var destination = DatabaseIn(destinationFolder);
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

        // The copy gets its name only once it is whole and on disk.
        var partial = destination + ".partial";
        SqliteDatabase.CreateFolder(destinationFolder);
        File.Delete(partial);
        try
        {
            VacuumInto(source, partial);
        }
        catch (SqliteException fault)
        {
            File.Delete(partial);
            throw new DtrException($"{source} could not be copied to {destinationFolder}: {fault.Message}", fault);
        }

        FlushToDisk(partial);
        File.Move(partial, destination);
        return new FileInfo(destination);
    }

    private static string DatabaseIn(string folder) => Path.GetFullPath(Path.Combine(folder, SqliteDatabase.FileName));

    private static void VacuumInto(string source, string copy)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = source,
            Mode = SqliteOpenMode.ReadWrite,
            Pooling = false,
        };
        using var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        using var command = new SqliteCommand("VACUUM INTO $1", connection);
        command.Parameters.AddWithValue("$1", copy);
        command.ExecuteNonQuery();
    }

    private static void FlushToDisk(string path)
    {
        using var file = File.OpenWrite(path);
        file.Flush(flushToDisk: true);
    }
}
