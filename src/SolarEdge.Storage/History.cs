using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>
/// Streams the stored facts in the order in which they became known. Each enumeration has its own connection and
/// sees one snapshot, so it may run on any thread while the store is written to.
/// </summary>
public sealed class History
{
    /// <summary>The columns that <see cref="ReadProduct"/> takes.</summary>
    internal const string SelectProducts = "SELECT source, arrival_ms, encoding, body FROM product";

    internal const string Dated = "kind <> 'undated'";

    private readonly string _path;
    private readonly Lock _replacing = new();
    private int _generation;
    private volatile StoreException? _damage;

    /// <summary>The store need not exist yet: each read looks for it anew.</summary>
    public History(string directory) => _path = Store.PathIn(directory);

    /// <summary>Damage that a read has met in the present file.</summary>
    public StoreException? Damage => _damage;

    /// <summary>Keeps new reads waiting while the file is replaced. Those under way go on with the old one.</summary>
    public T WhileReplacing<T>(Func<T> replace)
    {
        lock (_replacing)
        {
            (_generation, _damage) = (_generation + 1, null);
            return replace();
        }
    }

    /// <summary>When the service last stored a forecast, or null.</summary>
    public DateTimeOffset? LastIssue() => Read(connection => connection.Rows<DateTimeOffset?>(
        "SELECT issued_ms FROM forecast ORDER BY id DESC LIMIT 1", row => row.GetTime(0))).FirstOrDefault();

    public DateTimeOffset? LatestMeasurement() => Read(connection => connection.Rows<DateTimeOffset?>(
        "SELECT end_ms FROM measurement ORDER BY end_ms DESC LIMIT 1", row => row.GetTime(0))).FirstOrDefault();

    /// <summary>
    /// All that became known from one time on and before another; null leaves that end open. At equal times,
    /// measurements come before products.
    /// </summary>
    public IEnumerable<Fact> Replay(DateTimeOffset? from = null, DateTimeOffset? before = null) => Replay(
        from?.ToUnixTimeMilliseconds() is { } fromMs
            ? StoreMark.Start with { MeasuredUntilMs = fromMs - 1, ArrivedUntilMs = fromMs }
            : StoreMark.Start,
        before);

    /// <summary>The mark after all that became known before a time.</summary>
    internal StoreMark MarkBefore(DateTimeOffset time) =>
        Read<StoreMark>(connection => [StoreMark.Of(connection, time.ToUnixTimeMilliseconds())]).Single();

    /// <summary>Whether this store is, up to a mark, what it was when the mark was made.</summary>
    internal bool Fits(StoreMark mark) => Read<bool>(connection => [mark.Fits(connection)]).Single();

    /// <summary>The same as <see cref="Replay(DateTimeOffset?, DateTimeOffset?)"/>, from a mark on.</summary>
    internal IEnumerable<Fact> Replay(StoreMark after, DateTimeOffset? before) => Read(connection =>
    {
        long beforeMs = before?.ToUnixTimeMilliseconds() ?? long.MaxValue;
        var channels = connection
            .Rows("SELECT id, sensor, variable FROM channel", row => (row.GetInt64(0), row.GetString(1), row.GetString(2)))
            .ToDictionary(row => row.Item1, row => (row.Item2, row.Item3));
        return Merge(
            connection.Rows(
                "SELECT end_ms, channel, length_ms, value, failed_checks FROM measurement "
                + "WHERE end_ms > $1 AND end_ms < $2 ORDER BY end_ms, channel, length_ms",
                row => ReadMeasurement(row, channels.TryGetValue(row.GetInt64(1), out var channel)
                    ? channel
                    : throw Sql.Damage("a channel is lost")),
                after.MeasuredUntilMs, beforeMs),
            connection.Rows(
                $"{SelectProducts} WHERE arrival_ms >= $1 AND arrival_ms < $2 AND (arrival_ms > $1 OR id > $3) AND {Dated} "
                + "ORDER BY arrival_ms, id",
                ReadProduct, after.ArrivedUntilMs, beforeMs, after.ProductId));
    });

    /// <summary>Products that arrived before one time and still describe something after another.</summary>
    public IEnumerable<Fact> ProductsReaching(DateTimeOffset time, DateTimeOffset arrivedBefore) => Read(connection =>
        connection.Rows(
            $"{SelectProducts} INDEXED BY product_by_until WHERE until_ms > $1 AND arrival_ms < $2 AND {Dated} "
            + "ORDER BY arrival_ms, id",
            ReadProduct, time.ToUnixTimeMilliseconds(), arrivedBefore.ToUnixTimeMilliseconds()));

    /// <summary>Products that arrived from one time on and before another.</summary>
    public IEnumerable<Fact> Products(DateTimeOffset from, DateTimeOffset before) => Read(connection => connection.Rows(
        $"{SelectProducts} WHERE arrival_ms >= $1 AND arrival_ms < $2 AND {Dated} ORDER BY arrival_ms, id",
        ReadProduct, from.ToUnixTimeMilliseconds(), before.ToUnixTimeMilliseconds()));

    /// <summary>The measurements of one variable, or of all for null, that ended from one time on and before another.</summary>
    public IEnumerable<MeasurementFact> Measurements(string? variable, DateTimeOffset from, DateTimeOffset before) =>
        Read(connection => connection.Rows(
            "SELECT end_ms, channel, length_ms, value, failed_checks, sensor, variable "
            + "FROM measurement JOIN channel ON id = channel "
            + "WHERE variable = coalesce($1, variable) AND end_ms >= $2 AND end_ms < $3 ORDER BY end_ms, channel, length_ms",
            row => ReadMeasurement(row, (row.GetString(5), variable ?? row.GetString(6))),
            variable, from.ToUnixTimeMilliseconds(), before.ToUnixTimeMilliseconds()));

    /// <summary>The forecasts issued from one time on and before another, thinned to the first of each stretch of time.</summary>
    public IEnumerable<Forecast> Forecasts(DateTimeOffset from, DateTimeOffset before, TimeSpan every) => Read(connection =>
        connection.Rows(
            "SELECT encoding, body FROM forecast WHERE id IN "
            + "(SELECT min(id) FROM forecast WHERE issued_ms >= $1 AND issued_ms < $2 GROUP BY issued_ms / $3) ORDER BY id",
            row => ForecastCodec.Decode(row.GetInt64(0), (byte[])row.GetValue(1)),
            from.ToUnixTimeMilliseconds(), before.ToUnixTimeMilliseconds(), (long)every.TotalMilliseconds));

    /// <summary>Ids rise in the order of issue, whatever the clock did. It is 0 while there is no forecast.</summary>
    public long LastForecastId() =>
        Read(connection => connection.Rows("SELECT coalesce(max(id), 0) FROM forecast", row => row.GetInt64(0))).Single();

    /// <summary>The forecasts that were stored after the one with this id, and were issued from a time on.</summary>
    public IEnumerable<(long Id, DateTimeOffset Issued)> IssuesAfter(long id, DateTimeOffset from) => Read(connection =>
        connection.Rows(
            "SELECT id, issued_ms FROM forecast NOT INDEXED WHERE id > $1 AND issued_ms >= $2 ORDER BY id",
            row => (row.GetInt64(0), row.GetTime(1)), id, from.ToUnixTimeMilliseconds()));

    public Forecast ForecastById(long id) => Read(connection => connection.Rows(
            "SELECT encoding, body FROM forecast WHERE id = $1",
            row => ForecastCodec.Decode(row.GetInt64(0), (byte[])row.GetValue(1)), id))
        .FirstOrDefault() ?? throw new StoreException($"The forecast {id} is no longer in {_path}.");

    internal static Fact ReadProduct(SqliteDataReader row) =>
        ProductCodec.Decode(row.GetString(0), row.GetTime(1), row.GetInt64(2), (byte[])row.GetValue(3));

    private static MeasurementFact ReadMeasurement(SqliteDataReader row, (string Sensor, string Variable) channel)
    {
        long endMs = row.GetInt64(0);
        var interval = new Interval(Sql.Time(endMs - row.GetInt64(2)), Sql.Time(endMs));
        double value = row.IsDBNull(3) ? double.NaN : row.GetDouble(3);
        return new MeasurementFact(
            new Measurement(channel.Sensor, channel.Variable, interval, value), (FailedChecks)row.GetInt32(4));
    }

    private static IEnumerable<Fact> Merge(IEnumerable<Fact> measurements, IEnumerable<Fact> products)
    {
        using var product = products.GetEnumerator();
        bool hasProduct = product.MoveNext();
        foreach (var measurement in measurements)
        {
            for (; hasProduct && product.Current.Known < measurement.Known; hasProduct = product.MoveNext())
                yield return product.Current;
            yield return measurement;
        }
        for (; hasProduct; hasProduct = product.MoveNext())
            yield return product.Current;
    }

    private IEnumerable<T> Read<T>(Func<SqliteConnection, IEnumerable<T>> query)
    {
        int generation = 0;
        using var connection = Watch(() =>
        {
            lock (_replacing)
            {
                generation = _generation;
                return Sql.ConnectReader(_path);
            }
        });
        using var facts = Watch(() =>
        {
            connection.Execute("BEGIN");
            return query(connection).GetEnumerator();
        });
        Func<bool> moveNext = facts.MoveNext;
        while (Watch(moveNext))
            yield return facts.Current;

        TResult Watch<TResult>(Func<TResult> read)
        {
            try
            {
                return Store.Guard(_path, read);
            }
            catch (StoreException error) when (error.IsDamage)
            {
                lock (_replacing)
                    _damage = generation == _generation ? error : _damage;
                throw;
            }
        }
    }
}
