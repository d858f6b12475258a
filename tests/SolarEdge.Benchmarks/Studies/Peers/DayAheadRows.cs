using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Benchmarks.Studies.Peers;

/// <summary>A day-ahead problem as a table. A row is a daylight hour's measured clear-sky index and 21 predictors.</summary>
internal static class DayAheadRows
{
    private const double LinkeTurbidity = 3, LeastClearWm2 = 10, MaxIndex = 2;
    private const int Hours = 24;

    public static IEnumerable<double[]> Simulated(int seed)
    {
        var history = new SimulatedHistory(days: 4 * 365, seed);
        return Of(SimulatedHistory.Place, history.Runs(), history.Measurements(TimeSpan.FromHours(1)));
    }

    public static IEnumerable<double[]> Read(string folder, Location place) => Of(
        place,
        ProductFile.Read(Path.Combine(folder, "products.jsonl.gz"), malformed => throw malformed).OfType<WeatherProduct>(),
        MeasurementCsv.Read(Path.Combine(folder, "measurements.csv.gz"), Console.Error.WriteLine).Measurements);

    /// <param name="runs">Hourly. The first 24 steps of each control are used.</param>
    /// <param name="measurements">Hourly.</param>
    private static IEnumerable<double[]> Of(
        Location place, IEnumerable<WeatherProduct> runs, IEnumerable<Measurement> measurements)
    {
        var measuredWm2 = measurements.Where(row => row.Variable == Variables.Ghi)
            .ToDictionary(row => row.Interval.Start, row => row.Value);
        foreach (var run in runs)
        {
            float[] ghiWm2 = run.Variables[Variables.Ghi][0], tempC = run.Variables[Variables.TempAir][0][..Hours];
            double[] clearWm2 = [.. Enumerable.Range(0, Hours).Select(hour => ClearWm2(place, run.Start.AddHours(hour)))];
            int[] daylight = [.. Enumerable.Range(0, Hours).Where(hour => clearWm2[hour] > LeastClearWm2)];
            double[] model = [.. daylight.Select(hour => Math.Clamp(ghiWm2[hour] / clearWm2[hour], 0, MaxIndex))];
            foreach (var (i, hour) in daylight.Index())
            {
                var time = run.Start.AddHours(hour);
                double Model(int shift) => model[Math.Clamp(i + shift, 0, model.Length - 1)];
                double Measured(int daysBefore) => Math.Clamp(
                    measuredWm2.GetValueOrDefault(time.AddDays(-daysBefore), double.NaN) / clearWm2[hour], 0, MaxIndex);
                double mean = model.Average(), season = Math.Tau * time.DayOfYear / 365;
                double[] row =
                [
                    Measured(0),
                    Model(0), model.Average(index => Math.Pow(index - mean, 2)),
                    Model(-3), Model(-2), Model(-1), Model(1), Model(2), Model(3), mean, model.Min(), model.Max(),
                    tempC[hour], tempC[hour] - tempC[Math.Max(hour - 1, 0)], tempC.Max() - tempC.Min(),
                    clearWm2[hour], (i + 0.5) / daylight.Length, Math.Cos(season), Math.Sin(season),
                    Measured(2), Measured(3), Measured(4),
                ];
                if (row.All(double.IsFinite))
                    yield return row;
            }
        }
    }

    private static double ClearWm2(Location place, DateTimeOffset hour) => Enumerable.Range(0, 6).Average(part =>
        ClearSky.Ineichen(SolarPosition.At(place, hour.AddMinutes(10 * part + 5)), place.AltitudeM, LinkeTurbidity).GhiWm2);
}
