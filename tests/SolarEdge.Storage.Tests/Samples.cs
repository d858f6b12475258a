using SolarEdge.Forecasting.Model;

namespace SolarEdge.Storage.Tests;

/// <summary>Simulated records, with times in minutes after one noon.</summary>
internal static class Samples
{
    public static readonly DateTimeOffset Noon = new(2020, 6, 1, 12, 0, 0, TimeSpan.Zero);

    public static DateTimeOffset At(double minutes) => Noon.AddMinutes(minutes);

    public static Measurement Ghi(int end, double value = 500, string sensor = "mast") =>
        new(sensor, Variables.Ghi, new Interval(At(end - 1), At(end)), value);

    public static WeatherProduct Weather(int arrival, int run = 0, float ghi = 310.5f, int hours = 2) => new(
        "gefs", At(run), At(arrival), At(run), TimeSpan.FromHours(1),
        new Dictionary<string, float[][]>
        {
            [Variables.Ghi] = [[.. Enumerable.Repeat(ghi, hours)]],
            [Variables.TempAir] = [[.. Enumerable.Repeat(18.2f, hours)]],
        });

    public static SatelliteProduct Map(int arrival) => new(
        "osisaf", At(arrival - 15), At(arrival), SatelliteQuantity.Ghi, new MapGrid(48.2, 1.7, 0.05, 2, 2),
        [512, float.NaN, 0, 36]);

    /// <summary>Days of sun under a changing sky, with noise on every quantile.</summary>
    public static Forecast Forecast(int issued, int seed = 1, int days = 3)
    {
        var random = new Random(seed);
        double[] levels = [.. Enumerable.Range(1, 19).Select(i => i / 20.0)];
        ForecastSeries Series(float scale, float limit)
        {
            float[][] byStep = [.. Enumerable.Range(0, 96 * days + 1).Select(step => levels
                .Select(level => (float)(Math.Max(0, 0.3 + Math.Cos(step * Math.Tau / 96)) * (level + 0.1 * random.NextDouble())))
                .Select(share => Math.Min(limit, share * scale)).Order().ToArray())];
            return new ForecastSeries(
                [.. byStep.Select(values => values.Average())],
                [.. levels.Select((_, level) => byStep.Select(values => values[level]).ToArray())]);
        }
        return new Forecast(
            "north-field", At(issued), Noon, TimeSpan.FromMinutes(15), levels, Series(750, 1400), Series(450, 499.97f),
            [new("gefs", TimeSpan.FromMinutes(363), InputState.Stale), new("mast", null, InputState.Missing)]);
    }
}
