using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>`var`: the site's pixel by the season's <see cref="Autoregression"/>. It uses no measurement.</summary>
internal sealed class SatelliteAutoregression(VariableInputs site) : IExpert
{
    private readonly AnalogArchive _archive = site.Satellite.Archive;

    /// <summary>It learns in the archive, so these are its quantiles already.</summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        if (PixelForecast.Observed(_archive, inputs.Issue) is not { } observed
            || _archive.Autoregression?.Forecast(observed, inputs.Step.Centre) is not { } index)
            return [];
        var quantiles = new float[Levels.Count];
        PixelForecast.Quantiles(index, quantiles);
        PixelForecast.ToVariable(site.Target, inputs, quantiles);
        return quantiles;
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles) =>
        predictors is not [] && predictors.AsSpan().TryCopyTo(quantiles);
}
