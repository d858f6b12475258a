using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SolarEdge.Storage;

/// <summary>Short forms of ADO.NET calls. Arguments bind to $1, $2 and so on.</summary>
internal static class Sql
{
    public static SqliteConnection Connect(string path, SqliteOpenMode mode)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 2 };
        var connection = new SqliteConnection(settings.ConnectionString);
        try
        {
            connection.Open();
            // Writes append and replays stream, so a larger page cache would only cost memory.
            connection.Execute("PRAGMA cache_size = -256");
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Connects for reading, also where the disk is too full or read-only for the index that the log needs.</summary>
    public static SqliteConnection ConnectReader(string path)
    {
        try
        {
            return Connect(path, SqliteOpenMode.ReadOnly);
        }
        catch (SqliteException error) when (IsOfDisk(error) && File.Exists(path))
        {
            // Without a log the file is the whole store. With one, SQLite builds the index in memory.
            string way = new FileInfo(path + "-wal") is { Exists: true, Length: > 0 } ? "readonly_shm" : "immutable";
            return Connect($"file:{Uri.EscapeDataString(path)}?{way}=1", SqliteOpenMode.ReadOnly);
        }
    }

    public static bool IsOfDisk(SqliteException error) =>
        error.SqliteErrorCode is raw.SQLITE_FULL or raw.SQLITE_IOERR or raw.SQLITE_READONLY or raw.SQLITE_CANTOPEN;

    /// <summary>For damage that SQLite does not notice itself.</summary>
    public static SqliteException Damage(string what) => new(what, raw.SQLITE_CORRUPT);

    /// <summary>Closes without folding the log into the file, so that both stay as they are.</summary>
    public static void Abandon(this SqliteConnection connection)
    {
        const int noCheckpointOnClose = 1006;
        raw.sqlite3_db_config(connection.Handle, noCheckpointOnClose, 1, out _);
        connection.Dispose();
    }

    public static CancellationTokenRegistration InterruptOn(this SqliteConnection connection, CancellationToken cancellation) =>
        cancellation.Register(() => raw.sqlite3_interrupt(connection.Handle));

    public static SqliteCommand Command(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        for (int i = 0; i < arguments.Length; i++)
            command.Parameters.AddWithValue($"${i + 1}", arguments[i] ?? DBNull.Value);
        return command;
    }

    /// <returns>The number of rows changed.</returns>
    public static int Execute(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        using var command = connection.Command(sql, arguments);
        return command.ExecuteNonQuery();
    }

    public static long Number(this SqliteConnection connection, string sql, params ReadOnlySpan<object?> arguments)
    {
        using var command = connection.Command(sql, arguments);
        return (long)command.ExecuteScalar()!;
    }

    public static IEnumerable<T> Rows<T>(
        this SqliteConnection connection, string sql, Func<SqliteDataReader, T> read, params object?[] arguments)
    {
        using var command = connection.Command(sql, arguments);
        using var reader = command.ExecuteReader();
        while (reader.Read())
            yield return read(reader);
    }

    public static bool IsTime(long ms) =>
        ms >= DateTimeOffset.MinValue.ToUnixTimeMilliseconds() && ms <= DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    public static DateTimeOffset GetTime(this SqliteDataReader row, int column) => Time(row.GetInt64(column));

    public static DateTimeOffset Time(long ms) =>
        IsTime(ms) ? DateTimeOffset.FromUnixTimeMilliseconds(ms) : throw Damage("a time is out of range");
}
