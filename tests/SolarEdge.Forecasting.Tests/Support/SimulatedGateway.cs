using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Tests.Support;

/// <summary>Simulated data of every kind that an engine takes: sensors, a meter, two weather models and two satellites.</summary>
internal sealed class SimulatedGateway(Site site, EngineOptions options)
{
    private readonly SimulatedSite _site = new(site, options);

    /// <summary>Tells the engines of the hour that ends at a time.</summary>
    public void Tell(DateTimeOffset now, params Engine[] engines)
    {
        var hour = new Interval(now - SimulatedSite.Hour, now);
        double index = IndexAt(hour.Start), ghiWm2 = index * _site.ClearWm2(hour.Start, hour.Length);
        double cosZenith = Math.Max(_site.Sky.Sun.At(Period.Of(hour).Centre).CosZenith, 0.2);
        Measurement[] rows =
        [
            // The pyranometer has a small offset at night, which raises an alert.
            new("mast", Variables.Ghi, hour, ghiWm2 > 0 ? ghiWm2 : -13 - Noise(now, 5)),
            new("mast", Variables.Dhi, hour, 0.6 * ghiWm2), new("mast", Variables.Dni, hour, 0.4 * ghiWm2 / cosZenith),
            new("mast", Variables.TempAir, hour, 15 + (5 * Noise(now, 1))),
            new("meter", Variables.PowerKw, hour, 0.9 * _site.PowerKw(hour.Start, index)),
            new("meter", Variables.Curtailed, hour, Noise(now, 2) < 0.03 ? 1 : 0),
            new("battery", Variables.BatterySoc, hour, 100 * Noise(now, 3)),
        ];
        List<Product> products = [Map(now, "wide", SatelliteQuantity.CloudIndex), Map(now, "raw", SatelliteQuantity.Reflectance)];
        if (now.Hour % 12 == 0)
            products.AddRange(Run(now, "ensemble", members: 5, stepHours: 3), Run(now, "fine", members: 1, stepHours: 1));
        foreach (Engine engine in engines)
        {
            Array.ForEach(rows, row => engine.Observe(row));
            products.ForEach(product => Assert.Null(engine.Accept(product)));
        }
    }

    private static double Noise(DateTimeOffset time, int stream) =>
        new SplitMix((ulong)((time.ToUnixTimeSeconds() * 1000) + stream)).NextDouble();

    private static double IndexAt(DateTimeOffset time) =>
        time.Day % 3 == 0 ? 1 : SimulatedSite.DailyIndex(time) * (0.8 + (0.2 * Noise(time, 0)));

    private WeatherProduct Run(DateTimeOffset now, string source, int members, int stepHours)
    {
        WeatherProduct run = _site.Product(
            now, (time, member) => IndexAt(time) * (0.7 + (0.4 * Noise(time, 10 + member))), members, 48 / stepHours, stepHours,
            source);
        float[][] ghi = run.Variables[Variables.Ghi];
        return run with
        {
            Variables = new Dictionary<string, float[][]>(run.Variables) { ["direct"] = [ghi[0]] },
            Cells = new(3, 3, 0.25, [.. Enumerable.Range(0, 9).Select(cell => ghi[cell % members])]),
        };
    }

    private SatelliteProduct Map(DateTimeOffset now, string source, SatelliteQuantity quantity)
    {
        int side = quantity == SatelliteQuantity.CloudIndex ? 15 : 5;
        var (latitudeDeg, longitudeDeg, _) = site.Location;
        float Value(int pixel) => (float)((1 - IndexAt(now) + (0.1 * Noise(now, 100 + pixel))) * side / 15);
        return new(
            source, now, now, quantity,
            new(latitudeDeg - (0.05 * (side / 2)), longitudeDeg - (0.05 * (side / 2)), 0.05, side, side),
            [.. Enumerable.Range(0, side * side).Select(Value)], SatelliteLongitudeDeg: 0);
    }
}
