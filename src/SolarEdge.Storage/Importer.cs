using Microsoft.Data.Sqlite;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage;

/// <summary>Writes history within the one transaction of <see cref="Store.Import"/>.</summary>
public sealed class Importer : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly Dictionary<(string Sensor, string Variable), long> _channels = [];

    /// <summary>Prepared once, since a history has millions of values.</summary>
    private readonly SqliteCommand _insert, _select;

    internal Importer(SqliteConnection connection)
    {
        _connection = connection;
        _insert = connection.Command(Store.InsertMeasurement, 0L, 0L, 0L, 0.0, 0);
        _select = connection.Command(
            "SELECT value FROM measurement WHERE end_ms = $1 AND channel = $2 AND length_ms = $3", 0L, 0L, 0L);
    }

    /// <returns>Null if it was added; else the value that is there already and stays, which may be NaN.</returns>
    public double? Add(Measurement measurement, FailedChecks failed)
    {
        object[] row =
        [
            measurement.Interval.End.ToUnixTimeMilliseconds(), ChannelOf(measurement.Sensor, measurement.Variable),
            (long)measurement.Interval.Length.TotalMilliseconds, measurement.Value, (int)failed,
        ];
        return Bound(_insert, row).ExecuteNonQuery() > 0 ? null : Bound(_select, row).ExecuteScalar() as double? ?? double.NaN;
    }

    /// <returns>False for a repeat of a stored product, and for a map that thinning has removed or would remove.</returns>
    /// <exception cref="Formats.InputException">It is too large to be read back.</exception>
    public bool Add(Product product) =>
        !(product is SatelliteProduct map && MapThinning.IsThinnedOut(_connection, map))
        && ProductTable.Add(_connection, product);

    /// <summary>Removes a sensor's values of one variable that overlap a stretch of time.</summary>
    /// <returns>How many there were.</returns>
    public int Remove(string sensor, string variable, Interval stretch) => _connection.Execute(
        "DELETE FROM measurement WHERE channel = $1 AND end_ms > $2 AND end_ms - length_ms < $3",
        ChannelOf(sensor, variable), stretch.Start.ToUnixTimeMilliseconds(), stretch.End.ToUnixTimeMilliseconds());

    /// <summary>Another sensor with a value of that variable which ends within a stretch of time, or null.</summary>
    public string? OtherSensor(string sensor, string variable, Interval stretch) => _connection.Rows(
        "SELECT sensor FROM measurement JOIN channel ON id = channel "
        + "WHERE end_ms > $1 AND end_ms <= $2 AND variable = $3 AND sensor <> $4 LIMIT 1",
        row => row.GetString(0), stretch.Start.ToUnixTimeMilliseconds(), stretch.End.ToUnixTimeMilliseconds(), variable, sensor)
        .FirstOrDefault();

    public void Dispose()
    {
        _insert.Dispose();
        _select.Dispose();
    }

    private static SqliteCommand Bound(SqliteCommand command, object[] arguments)
    {
        for (int i = 0; i < command.Parameters.Count; i++)
            command.Parameters[i].Value = arguments[i];
        return command;
    }

    private long ChannelOf(string sensor, string variable)
    {
        if (!_channels.TryGetValue((sensor, variable), out long id))
            _channels[(sensor, variable)] = id = Store.ChannelId(_connection, sensor, variable);
        return id;
    }
}
