using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;
using static System.FormattableString;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>All that the library reads from a store, as a line for each row.</summary>
internal static class StoreRows
{
    public static string[] Read(string directory)
    {
        using var store = Store.Open(directory);
        var history = store.History;
        var ids = history.IssuesAfter(0, DateTimeOffset.MinValue).Select(issue => issue.Id);
        return [.. history.Replay().Select(Describe), .. ids.Select(id => Describe(id, history.ForecastById(id)))];
    }

    private static string Describe(Fact fact) => fact switch
    {
        MeasurementFact(var (sensor, variable, interval, value), var failed) =>
            Invariant($"measurement {sensor} {variable} {interval.Start:u} {interval.End:u} {value} {failed}"),
        ProductFact(WeatherProduct run) =>
            Invariant($"weather {run.Source} {run.Run:u} {run.Available:u} {run.Start:u} {run.Step} {Variables(run)} ")
            + (run.Cells is { } cells ? Invariant($"{cells.Rows} {cells.Columns} {cells.StepDeg} {Table(cells.Ghi)}") : "-"),
        ProductFact(SatelliteProduct { Grid: var grid } map) =>
            Invariant($"satellite {map.Source} {map.Time:u} {map.Available:u} {map.Quantity} {map.SatelliteLongitudeDeg} ")
            + Invariant($"{grid.SouthDeg} {grid.WestDeg} {grid.StepDeg} {grid.Rows} {grid.Columns} {Table([map.Values])}"),
        _ => throw new InvalidDataException($"The store gave {fact}."),
    };

    private static string Describe(long id, Forecast forecast) =>
        Invariant($"forecast {id} {forecast.Site} {forecast.Issued:O} {forecast.Start:u} {forecast.Step} ")
        + Invariant($"{Row(forecast.Levels)} {forecast.MeasuredTodayKwh} {Series(forecast.Ghi)} {Series(forecast.PowerKw)} ")
        + string.Join(' ', forecast.Inputs.Select(input => Invariant($"{input.Source},{input.Age},{input.State}")));

    private static string Variables(WeatherProduct run) => string.Join(
        ' ', run.Variables.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => $"{pair.Key}={Table(pair.Value)}"));

    private static string Series(ForecastSeries? series) => series is null ? "-" : Table([series.Mean, .. series.Quantiles]);

    /// <summary>A digest of every digit keeps the record small. The recorded exports have the values to read.</summary>
    private static string Table(float[][] rows) => $"{rows.Length}x{rows[0].Length}:"
        + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join(';', rows.Select(Row)))))[..16];

    private static string Row<T>(IEnumerable<T> values) where T : IFormattable =>
        string.Join(',', values.Select(value => value.ToString(null, CultureInfo.InvariantCulture)));
}
