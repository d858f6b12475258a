using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite;
using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>What both methods do around their forecast of the site's pixel.</summary>
internal static class PixelForecast
{
    /// <summary>A sensor differs from the pixel around it by at least this much.</summary>
    private const float LeastDeviation = 0.02f;

    /// <summary>A normal distribution has much of its mass far above a clear sky, where the sky has next to none.</summary>
    private const float BrightestOverClear = 0.1f;

    private static readonly float[] Scores = [.. Levels.All.ToArray().Select(level => (float)Normal.InvCDF(0, 1, level))];

    /// <summary>The map to forecast from; null while the uplink is withheld, and when the latest usable one is stale.</summary>
    public static Frame? Observed(AnalogArchive archive, IssueInputs issue) =>
        issue.Scene is not null && issue.Issued - archive.Latest?.Time <= SatelliteFeed.UsefulSeconds ? archive.Latest : null;

    public static void Quantiles(Gaussian index, Span<float> quantiles)
    {
        float deviation = Math.Max(index.Deviation, LeastDeviation), brightest = Math.Max(index.Mean, 1) + BrightestOverClear;
        for (int i = 0; i < Levels.Count; i++)
            quantiles[i] = Math.Clamp(index.Mean + (deviation * Scores[i]), 0, brightest);
    }

    /// <summary>
    /// Turns a map's indices, in place, into those of the forecast variable. GHI keeps its W/m² under the learned clear sky.
    /// Power keeps its index, since its learned clear sky is mostly the plant's own departure from its description.
    /// </summary>
    public static void ToVariable(Target target, StepInputs inputs, Span<float> indices)
    {
        target.FromGhiIndices(inputs.Step, indices, inputs.Weather?.Sources[0].Run);
        foreach (ref float index in indices)
            index /= target.IsPower ? 1 : inputs.Sample.ClearLevel;
    }
}
