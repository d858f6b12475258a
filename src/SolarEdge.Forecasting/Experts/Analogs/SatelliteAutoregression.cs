using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>`var`: the site's pixel by the season's <see cref="Autoregression"/>. It uses no measurement.</summary>
internal sealed class SatelliteAutoregression(ExpertContext context) : IExpert
{
    private readonly AnalogArchive _archive = context.Satellite.Archive;

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (PixelForecast.Observed(_archive, situation.Moment) is not { } observed
            || _archive.Autoregression?.Forecast(observed, situation.Step.Centre) is not { } index)
            return false;
        PixelForecast.Quantiles(index, quantiles);
        PixelForecast.ToVariable(context.Target, situation, quantiles);
        return true;
    }
}
