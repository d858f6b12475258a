using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage.Recovery;

namespace SolarEdge.Storage;

/// <summary>
/// A site's measurements, products and issued forecasts, in one SQLite file. One thread at a time may use it, apart
/// from <see cref="History"/>. Every failure is a <see cref="StoreException"/>.
/// </summary>
public sealed class Store : IDisposable
{
    public const string FileName = "solaredge.db";

    /// <summary>Beside the store: what the service has learned from it, which can be learned again.</summary>
    internal const string LearnedFileName = "learned.state";

    internal const string InsertMeasurement =
        "INSERT INTO measurement (end_ms, channel, length_ms, value, failed_checks) "
        + "VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING";

    private readonly string _path;
    private readonly SqliteConnection _connection;
    private readonly Dictionary<(string Sensor, string Variable), long> _channels = [];
    private StoreLock? _ownLock;

    /// <summary>A clean close leaves no log. A killed process does, and may have left a product in it unflushed.</summary>
    private bool _mayHoldUnflushed;

    private Store(string path, SqliteConnection connection)
    {
        (_path, _connection) = (path, connection);
        (History, Undated) = (new History(Path.GetDirectoryName(path)!), new UndatedProducts(this, connection));
    }

    public History History { get; }

    public UndatedProducts Undated { get; }

    /// <summary>Opens the store as its only writer, creating or migrating it as needed.</summary>
    public static Store Open(string directory)
    {
        var held = StoreLock.Take(directory);
        try
        {
            var store = Open(held);
            store._ownLock = held;
            return store;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>Opens the store under a lock that the caller keeps, and so may open it again after a failure.</summary>
    public static Store Open(StoreLock held) => Guard(held.StorePath, () =>
    {
        string path = held.StorePath;
        Salvage.PutInPlace(held);
        bool hasLog = File.Exists(path + "-wal");
        // A writing connection folds the log into the file as it closes, which would touch a store that we refuse.
        if (File.Exists(path) && hasLog && !File.Exists(path + "-journal"))
        {
            using var reader = Sql.ConnectReader(path);
            Schema.VersionOf(reader);
        }
        var connection = Sql.Connect(path, SqliteOpenMode.ReadWriteCreate);
        try
        {
            Schema.VersionOf(connection);
            connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 8388608");
            Schema.Migrate(connection);
            return new Store(path, connection) { _mayHoldUnflushed = hasLog };
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    });

    /// <summary>Whether the service has ever run on this directory.</summary>
    public static bool Exists(string directory) => File.Exists(Path.Combine(directory, FileName));

    /// <summary>Opens the store for reading, which is safe while the service runs.</summary>
    public static Store OpenReadOnly(string directory)
    {
        string path = PathIn(directory);
        if (!Exists(directory))
            throw new StoreException($"There is no store at {path}, or this user may not read it. `solaredge run` creates it.");
        var connection = Guard(path, () => Sql.ConnectReader(path));
        try
        {
            if (Guard(path, () => Schema.VersionOf(connection)) < Schema.Version)
                throw new StoreException($"The store {path} is not up to date. Start `solaredge run` once to bring it there.");
            return new Store(path, connection);
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Stores a raw measurement. It survives a crash at once, and a power cut once the kernel has written it back.
    /// </summary>
    /// <returns>False if that sensor's value for that interval is already there; the first one stays.</returns>
    public bool Add(Measurement measurement, FailedChecks failed) => Guard(_path, () => 0 < _connection.Execute(
        InsertMeasurement,
        measurement.Interval.End.ToUnixTimeMilliseconds(),
        ChannelOf(measurement),
        (long)measurement.Interval.Length.TotalMilliseconds,
        double.IsNaN(measurement.Value) ? null : measurement.Value,
        (int)failed));

    /// <summary>Stores raw measurements in one commit, which wears the flash about as much as a single one does.</summary>
    public void AddTogether(IReadOnlyList<MeasurementFact> measurements) => Guard(_path, () =>
    {
        _connection.Execute("BEGIN IMMEDIATE");
        try
        {
            foreach (var fact in measurements)
                Add(fact.Measurement, fact.Failed);
            return _connection.Execute("COMMIT");
        }
        catch
        {
            // The channels that were new are undone with the rest.
            _channels.Clear();
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
                _connection.Execute("ROLLBACK");
            throw;
        }
    });

    /// <summary>
    /// Stores a product, and returns once it would survive a power cut. A changed product of the same run is kept too.
    /// A map may displace one old map of its source.
    /// </summary>
    /// <returns>False for a repeat of a stored product, which keeps its first arrival.</returns>
    /// <exception cref="Formats.InputException">It is too large to be read back.</exception>
    public bool Add(Product product) => Flushed(() => ProductTable.Add(_connection, product));

    /// <summary>The product as a replay will give it back: a map is rounded to within 1/255 of its peak.</summary>
    public static Product AsStored(Product product) => product is SatelliteProduct map ? MapCodec.Rounded(map) : product;

    /// <summary>Keeps a message that could be neither accepted nor refused, as it came. A replay reads it anew.</summary>
    public bool AddUnchecked(string source, ReadOnlyMemory<byte> message, DateTimeOffset arrival) =>
        Flushed(() => 0 < ProductTable.AddUnchecked(_connection, source, message.ToArray(), arrival));

    /// <summary>Stores an issued forecast, to within 1/8190 of each variable's peak.</summary>
    public void Add(Forecast forecast) => Add(new PackedForecast(forecast));

    public void Add(PackedForecast forecast) => Guard(_path, () => _connection.Execute(
        "INSERT INTO forecast (issued_ms, encoding, body) VALUES ($1, $2, $3)",
        forecast.Issued.ToUnixTimeMilliseconds(), ForecastCodec.Encoding, forecast.Body));

    /// <summary>From now on the file cannot outgrow a size. The result makes room within it.</summary>
    public Retention Limit(long maxBytes) => Guard(() => new Retention(this, _connection, maxBytes));

    /// <summary>Stores all that <paramref name="write"/> adds, flushed to the medium; or nothing, if it throws.</summary>
    public T Import<T>(Func<Importer, T> write) => Flushed(() =>
    {
        using var importer = new Importer(_connection);
        T result = write(importer);
        // The past has changed, so it must be learned again.
        File.Delete(Path.Combine(Path.GetDirectoryName(_path)!, LearnedFileName));
        return result;
    });

    /// <summary>The forecast that was issued last, or null if there has been none.</summary>
    public Forecast? LatestForecast() => Guard(_path, () => _connection
        .Rows("SELECT encoding, body FROM forecast ORDER BY id DESC LIMIT 1",
            row => ForecastCodec.Decode(row.GetInt64(0), (byte[])row.GetValue(1)))
        .FirstOrDefault());

    public void Dispose()
    {
        _connection.Dispose();
        _ownLock?.Dispose();
    }

    /// <summary>Closes a damaged store, and leaves its file and its log as they are.</summary>
    public void Abandon()
    {
        _connection.Abandon();
        Dispose();
    }

    internal static string PathIn(string directory) => Path.GetFullPath(Path.Combine(directory, FileName));

    internal T Guard<T>(Func<T> action) => Guard(_path, action);

    /// <summary>The id of a channel, which is added if it is new.</summary>
    internal static long ChannelId(SqliteConnection connection, string sensor, string variable)
    {
        connection.Execute("INSERT INTO channel (sensor, variable) VALUES ($1, $2) ON CONFLICT DO NOTHING", sensor, variable);
        return connection.Number("SELECT id FROM channel WHERE sensor = $1 AND variable = $2", sensor, variable);
    }

    internal static T Guard<T>(string path, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is SqliteException or InvalidDataException or EndOfStreamException)
        {
            int? code = (error as SqliteException)?.SqliteErrorCode;
            string remedy = code switch
            {
                SQLitePCL.raw.SQLITE_FULL => "Check the disk's free space, and [storage] max_size_mb.",
                SQLitePCL.raw.SQLITE_IOERR => "Check the disk and its free space.",
                SQLitePCL.raw.SQLITE_READONLY or SQLitePCL.raw.SQLITE_CANTOPEN =>
                    "Check that the disk is writable, and this user's rights to the file and its directory.",
                SQLitePCL.raw.SQLITE_BUSY => "Close the other program that is writing to it.",
                _ => "If it is damaged, `solaredge run` recovers what can be read; or restore a backup.",
            };
            throw new StoreException($"Cannot use the store {path}: {error.Message.TrimEnd('.')}. {remedy}", error)
            {
                MayPass = code == SQLitePCL.raw.SQLITE_BUSY || (error is SqliteException failure && Sql.IsOfDisk(failure)),
                IsDamage = code is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB,
            };
        }
    }

    /// <summary>
    /// Returns once all that is stored would survive a power cut. It commits one unchanged page, which flushes the whole log;
    /// a checkpoint would not do, since a reader can hold it back.
    /// </summary>
    internal int MakeDurable() => Flushed(RewriteFirstPage);

    /// <summary>One transaction, flushed to the medium. Measurements and forecasts are too frequent to pay for that.</summary>
    internal T Flushed<T>(Func<T> write) => Guard(_path, () =>
    {
        _connection.Execute("PRAGMA synchronous = FULL");
        try
        {
            _connection.Execute("BEGIN IMMEDIATE");
            T result = write();
            // The repeat of a product writes nothing, so would not flush it either.
            if (_mayHoldUnflushed)
                RewriteFirstPage();
            _connection.Execute("COMMIT");
            _mayHoldUnflushed = false;
            return result;
        }
        finally
        {
            // After some failures, such as a full disk, SQLite has rolled back by itself.
            if (SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0)
                _connection.Execute("ROLLBACK");
            _connection.Execute("PRAGMA synchronous = NORMAL");
        }
    });

    private int RewriteFirstPage() => _connection.Execute($"PRAGMA application_id = {Schema.ApplicationId}");

    private long ChannelOf(Measurement measurement)
    {
        var key = (measurement.Sensor, measurement.Variable);
        if (!_channels.TryGetValue(key, out long id))
            _channels[key] = id = ChannelId(_connection, key.Sensor, key.Variable);
        return id;
    }
}
