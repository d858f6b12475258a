using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Sensors;
using SolarEdge.Service;
using SolarEdge.Simulation;
using SolarEdge.Storage;

namespace SolarEdge.Demo;

/// <summary>Fills the store as if the service had already run for a while, so that the dashboard has a record to show.</summary>
/// <remarks>The forecasts are a real engine's, each made from what had been simulated by its time.</remarks>
internal static class DemoHistory
{
    public const int Days = 3;

    private static readonly TimeSpan Row = TimeSpan.FromMinutes(5);

    public static void Write(string storageDirectory, SimulatedSky sky, DateTimeOffset until)
    {
        using var store = Store.Open(storageDirectory);
        var engine = new Engine(DemoSite.Site, new EngineOptions { Step = Schedule.Step });
        var ensemble = new SimulatedEnsemble(sky);
        var rows = new List<MeasurementFact>();
        DateTimeOffset? latestRun = null;
        // A little under the whole span, all of which a starting service then reads for its first forecast.
        for (var now = until.AddDays(-Days).AddHours(1); now <= until; now += Row)
        {
            Measure(DemoSite.Sensor, Variables.Ghi, now, sky.GhiWm2);
            Measure(MinuteAverager.Plant, Variables.PowerKw, now, time => DemoPlant.PowerKw(sky, time));
            if (now.Minute != 0)
                continue;
            // The last run is left for the uplink to bring.
            if (DemoUplink.LatestRun(now) is var run && run != latestRun && run != DemoUplink.LatestRun(until))
            {
                latestRun = run;
                var weather = ensemble.Run(run, now);
                store.Add(weather);
                engine.Accept(weather);
            }
            var (start, stepCount) = Schedule.Horizon(now, DemoSite.Site.TimeZone);
            store.Add(engine.Issue(now, start, stepCount));
        }
        store.AddTogether(rows);

        void Measure(string sensor, string variable, DateTimeOffset end, Func<DateTimeOffset, double> valueAt)
        {
            double mean = Enumerable.Range(0, Row.Minutes).Average(minute => valueAt(end.AddMinutes(-0.5 - minute)));
            var measurement = new Measurement(sensor, variable, new Interval(end - Row, end), mean);
            rows.Add(new MeasurementFact(measurement, engine.Observe(measurement)));
        }
    }
}
