using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage;

/// <summary>What a store holds.</summary>
public sealed record Contents(long Measurements, long Products, long Forecasts)
{
    internal static Contents Of(SqliteConnection connection) => new(
        connection.Number("SELECT count(*) FROM measurement"), connection.Number("SELECT count(*) FROM product"),
        connection.Number("SELECT count(*) FROM forecast"));
}

/// <summary>Copies a store as it was at one instant, without holding up its writer.</summary>
public static class Backup
{
    /// <summary>The copy takes the target's place only once it has been checked and flushed.</summary>
    public static Contents Write(string directory, string target, CancellationToken cancellation)
    {
        Store.OpenReadOnly(directory).Dispose();
        string draft = $"{target}.{Environment.ProcessId}.partial";
        // SQLite fills an empty file, and making it here tells a bad target from a bad store.
        File.Create(draft).Dispose();
        try
        {
            var contents = Copy(Store.PathIn(directory), draft, cancellation);
            using (var file = File.OpenWrite(draft))
                file.Flush(flushToDisk: true);
            File.Move(draft, target, overwrite: true);
            return contents;
        }
        catch (SqliteException error)
        {
            cancellation.ThrowIfCancellationRequested();
            string remedy = error.SqliteErrorCode == SQLitePCL.raw.SQLITE_CORRUPT
                ? "The store or the copy is damaged; check both disks."
                : "Check the free space there.";
            throw new StoreException($"Cannot back up to {target}: {error.Message.TrimEnd('.')}. {remedy}", error);
        }
        finally
        {
            File.Delete(draft);
            File.Delete(draft + "-journal");
        }
    }

    private static Contents Copy(string path, string draft, CancellationToken cancellation)
    {
        using (var source = Sql.ConnectReader(path))
        using (source.InterruptOn(cancellation))
            source.Execute("VACUUM INTO $1", draft);
        using var copy = Sql.Connect(draft, SqliteOpenMode.ReadOnly);
        using var interruption = copy.InterruptOn(cancellation);
        string verdict = copy.Rows("PRAGMA integrity_check(1)", row => row.GetString(0)).First();
        return verdict == "ok" ? Contents.Of(copy) : throw Sql.Damage(verdict);
    }
}
