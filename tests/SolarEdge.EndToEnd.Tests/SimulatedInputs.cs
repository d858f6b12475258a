using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Simulation;
using SolarEdge.Storage;

namespace SolarEdge.EndToEnd.Tests;

/// <summary>A pyranometer, a 3-hourly ensemble and satellite maps of one simulated sky.</summary>
internal sealed class SimulatedInputs(Location place, int seed)
{
    public const string Sensor = "mast";

    private static readonly TimeSpan Row = TimeSpan.FromMinutes(5), RunDelay = TimeSpan.FromHours(4);

    private readonly SimulatedSky _sky = new(place, seed);

    public double GhiWm2(DateTimeOffset time) => Math.Round(_sky.GhiWm2(time), 1);

    public WeatherProduct Run(DateTimeOffset run)
    {
        var hourly = new SimulatedEnsemble(_sky).Run(run, run + RunDelay);
        static float[] Coarse(float[] member) => [.. member.Chunk(3).Select(hours => hours.Average())];
        return hourly with
        {
            Step = TimeSpan.FromHours(3),
            Variables = hourly.Variables.ToDictionary(field => field.Key, field => Array.ConvertAll(field.Value, Coarse)),
        };
    }

    public SatelliteProduct Map(DateTimeOffset time) => new SimulatedSatellite(_sky).Map(time, time + Row);

    /// <summary>Five-minute rows, a run at each midnight but the last, and a map every half hour of daylight.</summary>
    public void WriteHistory(string directory, int days, DateTimeOffset until)
    {
        using var store = Store.Open(directory);
        store.Import(importer =>
        {
            for (var time = until.AddDays(-days); time < until; time += Row)
            {
                double ghiWm2 = Enumerable.Range(0, Row.Minutes).Average(minute => _sky.GhiWm2(time.AddMinutes(minute + 0.5)));
                importer.Add(new Measurement(Sensor, Variables.Ghi, new(time, time + Row), ghiWm2), FailedChecks.None);
                if (time.TimeOfDay == TimeSpan.Zero && time.Date < until.Date)
                    importer.Add(Run(time));
                if (time.Minute % 30 == 0 && ghiWm2 > 0)
                    importer.Add(Map(time));
            }
            return true;
        });
    }
}
