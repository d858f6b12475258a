using System.IO.Compression;
using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage.Recovery;

/// <summary>
/// Copies what can be read of a damaged store into a new one. The damaged one stays in place until the copy is whole,
/// and is then moved to a folder beside it, so a crash at any point loses nothing.
/// </summary>
public static class Salvage
{
    /// <summary>A dying card would otherwise be filled with copies.</summary>
    public const int MostSetAside = 3;

    private const string Draft = ".recovering", Whole = ".recovered";
    private const long SpareBytes = 32 << 20;

    /// <summary>Makes the copy, which takes long. No store may be open for writing meanwhile.</summary>
    public static Contents Copy(StoreLock held, CancellationToken cancellation)
    {
        string path = held.StorePath, draft = path + Draft;
        try
        {
            File.Delete(draft);
            CheckRoom(path);
            try
            {
                var contents = Fill(path, draft, cancellation);
                File.Move(draft, path + Whole, overwrite: true);
                return contents;
            }
            finally
            {
                File.Delete(draft);
            }
        }
        catch (Exception error)
            when (error is SqliteException or UnauthorizedAccessException or (IOException and not StoreException))
        {
            throw new StoreException($"Cannot recover {path}: {error.Message.TrimEnd('.')}. Check the disk.", error);
        }
    }

    /// <summary>If a whole copy waits, sets the damaged store aside with its log, and puts the copy in its place.</summary>
    /// <returns>The folder that now holds the damaged store, or null if no copy waited.</returns>
    public static string? PutInPlace(StoreLock held)
    {
        string path = held.StorePath;
        if (!File.Exists(path + Whole))
            return null;
        try
        {
            // The file moves last, so after a crash it follows its log into the same folder.
            string folder = File.Exists(path) ? Folders(path).First(name => !Store.Exists(name))
                : Folders(path).TakeWhile(Store.Exists).LastOrDefault() ?? Folders(path).First();
            Directory.CreateDirectory(folder);
            File.Delete(path + "-shm");
            if (new FileInfo(path + "-wal") is { Exists: true, Length: > 0 })
                File.Move(path + "-wal", Store.PathIn(folder) + "-wal", overwrite: true);
            if (File.Exists(path))
                File.Move(path, Store.PathIn(folder));
            File.Move(path + Whole, path);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"Cannot set {path} aside: {error.Message.TrimEnd('.')}. Check the disk.", error)
            {
                MayPass = true,
            };
        }
    }

    private static IEnumerable<string> Folders(string path) =>
        Enumerable.Range(1, int.MaxValue - 1).Select(number => Path.Combine(Path.GetDirectoryName(path)!, $"damaged-{number}"));

    private static void CheckRoom(string path)
    {
        if (Folders(path).Take(MostSetAside).All(Store.Exists))
        {
            throw new StoreException(
                $"{MostSetAside} damaged stores lie beside {path}. Replace the disk, or move the damaged-* folders away.");
        }
        long neededBytes = new FileInfo(path).Length * 5 / 4 + SpareBytes;
        if (new DriveInfo(Path.GetDirectoryName(path)!).AvailableFreeSpace < neededBytes)
            throw new StoreException($"Recovering {path} takes {neededBytes / 1_000_000} MB of free space. Make room for it.");
    }

    private static Contents Fill(string path, string draft, CancellationToken cancellation)
    {
        using var file = new PageFile(path);
        byte[] page = new byte[PageFile.PageBytes];
        if (file.TryRead(1, page) && PageFile.Word(page, 68) == Schema.ApplicationId && PageFile.Word(page, 60) > Schema.Version)
            throw new StoreException($"{path} was written by a newer solaredge. It was left untouched. Install that version.");

        using var copy = Sql.Connect(draft, SqliteOpenMode.ReadWriteCreate);
        copy.Execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = FULL; PRAGMA foreign_keys = OFF");
        Schema.Migrate(copy);
        copy.Execute("BEGIN");
        using var measurement = copy.Command("INSERT OR IGNORE INTO measurement VALUES ($1, $2, $3, $4, $5)", 0, 0, 0, 0, 0);
        var free = file.FreePages();
        for (long number = 2; number <= file.Count; number++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (free.Contains(number) || !file.TryRead(number, page))
                continue;
            foreach (var (id, values) in PageRows.Of(file, page))
                Keep(copy, measurement, id, values);
        }
        copy.Execute(
            "INSERT OR IGNORE INTO channel SELECT DISTINCT channel, 'unknown-' || channel, 'unknown' FROM measurement "
            + "WHERE channel NOT IN (SELECT id FROM channel); COMMIT");
        return Contents.Of(copy);
    }

    /// <summary>No two tables or indexes have the same columns, so a row's shape tells where it belongs.</summary>
    private static void Keep(SqliteConnection copy, SqliteCommand measurement, long? id, object?[] values)
    {
        const string channel = "INSERT OR IGNORE INTO channel VALUES ($1, $2, $3)";
        switch (id, values)
        {
            case (null, [long end, long, long length and >= 0, null or long or double, long and >= 0 and <= int.MaxValue])
                when Sql.IsTime(end) && Sql.IsTime(end - length):
                for (int i = 0; i < values.Length; i++)
                    measurement.Parameters[i].Value = values[i] is null or double.NaN ? DBNull.Value : values[i];
                measurement.ExecuteNonQuery();
                break;
            case ( > 0, [null, string sensor, string variable]):
                copy.Execute(channel, id, sensor, variable);
                break;
            case (null, [string sensor, string variable, long indexed]):
                copy.Execute(channel, indexed, sensor, variable);
                break;
            case ( > 0, [null, string, string, long, long, long arrival, long encoding, byte[] body]) when Sql.IsTime(arrival)
                && Unpacks(encoding == MapCodec.Encoding
                    ? new ZLibStream(new MemoryStream(body), CompressionMode.Decompress)
                    : new GZipStream(new MemoryStream(body), CompressionMode.Decompress)):
                copy.Execute("INSERT OR IGNORE INTO product VALUES ($1, $2, $3, $4, $5, $6, $7, $8)", [id, .. values[1..]]);
                break;
            case ( > 0, [null, long issued, long, byte[] body])
                when Sql.IsTime(issued) && Unpacks(new DeflateStream(new MemoryStream(body), CompressionMode.Decompress)):
                copy.Execute("INSERT OR IGNORE INTO forecast VALUES ($1, $2, $3, $4)", [id, .. values[1..]]);
                break;
        }
    }

    private static bool Unpacks(Stream packed)
    {
        try
        {
            using (packed)
                packed.CopyTo(Stream.Null);
            return true;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return false;
        }
    }
}
