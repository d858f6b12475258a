using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Forecasting.Dispatch.Replays;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Replaying;

/// <summary>Prices a battery's policies, each with the forecasts that its method would have issued at the time.</summary>
/// <param name="Options">Its origin is the start of the replay.</param>
internal sealed record BatteryReplay(Site Site, DispatchSettings Dispatch, EngineOptions Options, int StepCount, int EverySteps)
{
    private const int PassCount = 3;

    /// <param name="readProducts">Opens the products, given where to report those that are malformed.</param>
    /// <param name="progress">Told often of the fraction done. It may throw to stop the work.</param>
    public ReplayReport Run(
        IEnumerable<Measurement> measurements, Func<Action<InputException>, IEnumerable<Product>> readProducts,
        ReplayWarnings warnings, Action<double> progress)
    {
        float[] sunKw = MeasuredSun.ByStep(Site, measurements, Options.Origin, Options.Step, StepCount);
        if (!Array.Exists(sunKw, kw => kw > 0))
        {
            throw new InputException(
                "The measurements have no power_kw above zero between --from and --to.",
                "Check both against the file, and that its power is in kW.");
        }
        var battery = new DispatchReplay(Dispatch, Options.Origin, Options.Step, sunKw);
        int horizonSteps = (int)(Options.Horizon.Ticks / Options.Step.Ticks);
        // Every pass meets the same faults in the files, so only the last one's are kept.
        var notes = new ReplayWarnings();
        var products = readProducts(problem => notes.Malformed(problem));
        var (climatology, raw) = (Pass(0, "climatology", "climatology"), Pass(1, "raw", "raw"));
        notes = warnings;
        return battery.Report(climatology, raw, Pass(2, "plan", Options.Method));

        PolicyCost Pass(int number, string name, string method)
        {
            var engine = new Engine(Site, Options with { Method = method });
            using var history = new Replay(engine, measurements, products) { Observed = notes.Observed, Offered = notes.Offered };
            return battery.Planned(name, EverySteps, now =>
            {
                do
                {
                    progress((number + (now - Options.Origin) / (StepCount * Options.Step)) / PassCount);
                    history.AdvanceTo(now - history.Next > TimeSpan.FromDays(1) ? history.Next.AddDays(1) : now);
                }
                while (history.Next <= now);
                var forecast = engine.Issue(now, now, horizonSteps);
                return method == "raw"
                    ? new(now, Options.Step, [forecast.PowerKw!.Mean])
                    : ScenarioSet.Draw(forecast, forecast.PowerKw!);
            });
        }
    }
}
