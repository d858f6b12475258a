using SolarEdge.Forecasting;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.State;
using SolarEdge.Simulation;
using SolarEdge.Storage;

namespace SolarEdge.Demo;

/// <summary>Fills the store as if the service had already run for a while, so that the dashboard has a record to show.</summary>
/// <remarks>The forecasts are a real engine's, each made from what had been simulated by its time.</remarks>
internal static class DemoHistory
{
    public const int Days = 8;

    private static readonly TimeSpan Row = TimeSpan.FromMinutes(5);

    // Older days have no maps and one forecast each, so that the demo starts quickly.
    private static readonly TimeSpan MapsKept = TimeSpan.FromDays(1);
    private static readonly TimeSpan HourlyForecastsKept = TimeSpan.FromDays(2);

    public static void Write(string storageDirectory, SimulatedSky sky, DateTimeOffset until)
    {
        using var store = Store.Open(storageDirectory);
        var engine = new Engine(DemoSite.Site, new EngineOptions { Step = Schedule.Step });
        var (ensemble, satellite) = (new SimulatedEnsemble(sky), new SimulatedSatellite(sky));
        var rows = new List<MeasurementFact>();
        DateTimeOffset? latestRun = null;
        for (var now = until.AddDays(-Days); now <= until; now += Row)
        {
            Measure(DemoSite.Sensor, Variables.Ghi, now, sky.GhiWm2);
            Measure(MinuteAverager.Plant, Variables.PowerKw, now, time => DemoPlant.PowerKw(sky, time));
            var age = until - now;
            if (age < MapsKept && DemoUplink.LatestMap(now) is var taken && now - taken == Row && sky.GhiWm2(taken) > 0)
                Deliver(Store.AsStored(satellite.Map(taken, now)));
            if (now.Minute != 0)
                continue;
            // The last run is left for the uplink to bring.
            if (DemoUplink.LatestRun(now) is var run && run != latestRun && run != DemoUplink.LatestRun(until))
            {
                latestRun = run;
                Deliver(ensemble.Run(run, now));
            }
            if (age > HourlyForecastsKept && now.Hour != 9)
                continue;
            var (start, stepCount) = Schedule.Steps(now, ForecastSettings.ShortestHorizon, DemoSite.Site.TimeZone);
            store.Add(engine.Issue(now, start, stepCount));
        }
        store.AddTogether(rows);

        void Deliver(Product product)
        {
            store.Add(product);
            engine.Accept(product);
        }

        void Measure(string sensor, string variable, DateTimeOffset end, Func<DateTimeOffset, double> valueAt)
        {
            double mean = Enumerable.Range(0, Row.Minutes).Average(minute => valueAt(end.AddMinutes(-0.5 - minute)));
            var measurement = new Measurement(sensor, variable, new Interval(end - Row, end), mean);
            rows.Add(new MeasurementFact(measurement, engine.Observe(measurement)));
        }
    }
}
