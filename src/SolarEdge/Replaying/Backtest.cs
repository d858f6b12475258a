using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Replaying;

/// <summary>The forecasts that the service would have issued over a stretch of the past.</summary>
/// <param name="Options">Its origin is the first issue time, and it has one target.</param>
internal sealed record Backtest(Site Site, EngineOptions Options, DateTimeOffset To, TimeSpan Every)
{
    /// <summary>The full scale of irradiance in a file of forecasts.</summary>
    public const double FullSunWm2 = 1000;

    public AlertHistory Alerts { get; } = new();

    /// <param name="progress">Told often of the fraction done. It may throw to stop the work.</param>
    /// <returns>The number of daytime steps at which the method abstained.</returns>
    public long Run(
        IEnumerable<Measurement> measurements, IEnumerable<Product> products, ReplayWarnings warnings,
        TextWriter output, Action<double> progress, DailyEnergy? energy = null, Verifier? verifier = null)
    {
        var engine = new Engine(Site, Options);
        using var replay = new Replay(engine, measurements, warnings.WithoutStrays(engine, products))
        {
            Observed = warnings.Observed,
            Offered = warnings.Offered,
            Alerts = Alerts,
        };
        bool power = Options.Targets[0] == Variables.PowerKw;
        var rows = new ForecastCsvWriter(output, power ? Site.Plant!.AcLimitKw : FullSunWm2);
        int stepCount = (int)(Options.Horizon.Ticks / Options.Step.Ticks);
        var begin = replay.Next < Options.Origin ? replay.Next : Options.Origin;
        long abstentions = 0;
        for (var issued = Options.Origin; issued < To; issued += Every)
        {
            // Years of history go in a day at a time, so that the progress moves.
            while (issued - replay.Next > TimeSpan.FromDays(1))
            {
                progress((replay.Next - begin) / (To - begin));
                replay.AdvanceTo(replay.Next.AddDays(1));
            }
            replay.AdvanceTo(issued);
            var forecast = engine.Issue(issued, issued, stepCount);
            var series = (power ? forecast.PowerKw : forecast.Ghi)!;
            rows.Write(forecast, series);
            energy?.Add(forecast, series);
            verifier?.Add("this backtest", forecast, rows.AsWritten);
            abstentions += series.Abstentions;
            progress((issued - begin) / (To - begin));
        }
        Alerts.Update(engine.Alerts, To);
        return abstentions;
    }
}
